"""Formulas that no stage has, to show that the printers serve any kernel."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pytest

from lutbake import Pipeline, shader
from lutbake.kernel.steps import Kernel, Vec3
from lutbake.kernel.vocabulary import Table, Value, floor, loop, named, negation, select, when
from lutbake.shaders.export import LANGUAGES
from lutbake.spaces.space import Hub
from lutbake.stages.stage import Plan, Stage
from tests.shaders.hosts import run_shader
from tests.support import assert_within


class Settings(NamedTuple):
    half: Value
    table: Table


@named
def is_between(x, low, high):
    return (x > low) & negation(x >= high)


@named
def five_things(x, unused):
    return x + 1, x * x, 2.0, x, x - 3, x / 7, -x


def awkward(pixel, p):
    x, y, z = pixel.rgb
    # Words that some language keeps, and brackets that matter.
    line, target, kernel = x - (y - z), x / (y * z + 2), -(-x + y) - -0.25

    def swap(turn, state):
        first, second, _ = state
        return second, when(first > 0.5, lambda: first * p.half + turn, first + line), target

    first, second, _ = loop(3, swap, (x, y, z))

    @named
    def uses_its_caller(value):
        return value * kernel

    # Each lane needs the one before it, so the three cannot be one statement.
    chain = Vec3(a := first * z, b := a * y, b * x)
    is_chosen = (is_between(x, 0.2, 0.7) | (y > 0.9)) & (z < 0.8)
    rgb = when(is_chosen, lambda: Vec3(chain.z, second, uses_its_caller(chain.y)), chain)
    wide = sum(p.table.span(floor(z * 50 - 5))[1]) + sum(five_things(y, x))
    return pixel._replace(rgb=select(y > x, rgb, Vec3(wide, target, rgb.x)))


@dataclass(frozen=True)
class Awkward(Stage):
    label = "Awkward"

    def plan(self, spaces):
        step = Kernel(awkward)(Settings(0.5, Table.of(np.arange(40 * 5) % 7, 5)))
        return Plan(Hub.SCENE, Hub.SCENE, (step,), ())


@pytest.mark.parametrize("language", LANGUAGES)
def test_loops_branches_masks_and_reserved_words(language):
    pipeline = Pipeline("ACES2065-1", Awkward())
    colours = np.random.default_rng(0).uniform(0, 1, (500, 3)).astype(np.float32)
    assert_within(
        run_shader(shader(pipeline, language), colours), pipeline.reference(colours), 1e-5
    )


@pytest.mark.parametrize("language", ["glsl330", "blink"])
def test_a_pipeline_that_does_nothing(language):
    found = run_shader(shader(Pipeline("ACEScg"), language), [[0.25, -1, 3]])
    assert found.tolist() == [[0.25, -1, 3]]
