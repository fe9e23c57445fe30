import numpy as np
import pytest

from lutbake import Compress, Pipeline, Render
from lutbake.maths.compositing import unpremultiplied
from lutbake.native.arrays import run_on_array
from lutbake.native.library import Program, active_variant
from tests.support import (
    LARGEST,
    assert_same_bits,
    assert_within,
    extreme_colours,
    non_finite_colours,
    scene_colours,
)

VIEW = Pipeline("ACEScg", Render("srgb"))


def with_alpha(colours, alpha):
    colours = np.atleast_2d(colours)
    return np.column_stack([colours, np.full(len(colours), alpha)]).astype(np.float32)


def straight(pipeline, pixels):
    program = Program(unpremultiplied(pipeline.steps), active_variant())
    return run_on_array(program, pixels, None, None, None)


@pytest.mark.parametrize("alpha", [2, 1, 0.5, 1 / 64])
def test_an_edge_is_rendered_as_its_solid_colour(variant, alpha):
    colours = scene_colours(2000)
    found = straight(VIEW, with_alpha(colours * alpha, alpha))
    assert_same_bits(found, with_alpha(VIEW.apply(colours) * alpha, alpha))


def test_a_faint_edge_is_not_taken_for_a_glow():
    colour, alpha = np.array([[4, 1, 0.18]]), 2**-12
    found = straight(VIEW, with_alpha(colour * alpha, alpha))[:, :3]
    assert_within(found / alpha, VIEW.apply(colour), 1e-6)


@pytest.mark.parametrize("alpha", [0, 1e-45, 1e-30, 0.001, -0.01, np.nan, np.inf])
def test_a_glow_survives(variant, alpha):
    pixels = with_alpha([[0.1, 0.05, 0.01], [0.5, 0.3, 0.1], [0, 0, 40]], alpha)
    assert_same_bits(straight(VIEW, pixels), VIEW.apply(pixels))


def test_a_glow_fades_smoothly_into_an_edge():
    alphas = np.linspace(0, 0.02, 4001)
    found = straight(VIEW, with_alpha(np.full((len(alphas), 3), 0.3), alphas))
    assert np.abs(np.diff(found[:, 0])).max() < 0.01


def test_empty_pixels_stay_empty_in_a_log_encoding():
    assert not straight(Pipeline("ACEScg", destination="ACEScct"), with_alpha([0, 0, 0], 0)).any()


@pytest.mark.parametrize("alpha", [0, 1e-38, 0.005, 0.5, LARGEST, np.nan])
def test_the_rules_for_bad_pixels_hold(variant, alpha):
    compress = Pipeline("ACEScg", Compress())
    for pipeline in VIEW, compress:
        assert np.isfinite(straight(pipeline, with_alpha(extreme_colours(), alpha))[:, :3]).all()
    untouched = with_alpha([*non_finite_colours(), [0.3, 0.2, 0.1]], alpha)
    assert_same_bits(straight(compress, untouched), untouched)
