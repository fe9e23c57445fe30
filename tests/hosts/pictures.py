"""Pixels and settings that the tests of the nodes share."""

import numpy as np

from lutbake import Pipeline
from lutbake.errors import LutbakeError
from lutbake.hosts.nodes import NODES
from lutbake.settings import Number
from tests.support import assert_same_bits, assert_within, scene_colours


def plate(height=24, width=37, seed=0, channels=4):
    """ACEScg, with an alpha from 0.1 to 1."""
    colours = scene_colours(height * width, seed).reshape(height, width, 3)
    alpha = np.random.default_rng(seed).uniform(0.1, 1, (height, width, 1))
    return np.concatenate([colours, alpha], axis=-1, dtype=np.float32)[..., :channels].copy()


def plate_for(pipeline):
    """Colours that make sense as this pipeline's input."""
    if pipeline.inverted:
        return pipeline.inverse().apply(plate_for(pipeline.inverse()))
    return Pipeline("ACEScg", destination=pipeline.input_space.name).apply(plate())


def assert_matches(found, wanted):
    """Colour to 1e-5. Alpha, and whatever is not finite, bit for bit."""
    exact = ~np.isfinite(wanted)
    exact[..., 3:] = True
    assert_same_bits(found[exact], wanted[exact])
    assert_within(np.where(exact, 0, found), np.where(exact, 0, wanted), 1e-5)


def random_values(name, random):
    """For every control that decides the colour, drawn again until the stage accepts them."""

    def draw(control):
        if isinstance(control.kind, Number):
            return random.uniform(*(control.kind.usual or (control.kind.low, control.kind.high)))
        return control.options[random.integers(len(control.options))]

    while True:
        values = {control.name: draw(control) for control in NODES[name].colour_controls}
        try:
            return values, NODES[name].pipeline(values)
        except LutbakeError:
            continue
