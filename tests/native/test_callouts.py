"""Steps that have no kernel run between two parts of a program, which must lose nothing."""

import numpy as np
import pytest

from lutbake import Compress, LutbakeError, Pipeline
from lutbake.kernel.steps import Callout
from lutbake.maths.affine import Range, scale_and_clamp
from lutbake.maths.compositing import unpremultiplied
from lutbake.native.arrays import run_on_array
from lutbake.native.library import Program
from tests.support import assert_same_bits, scene_colours

*REPAIR, LAST = Pipeline("ACEScg", Compress()).steps
HALVE = Callout("halving", lambda rgb: np.multiply(rgb, 0.5, out=rgb))


def run(steps, variant, pixels):
    matte = np.empty(pixels.shape[:-1], np.float32)
    return run_on_array(Program(steps, variant), pixels, None, matte, 2), matte


@pytest.mark.parametrize("shape", [(1, 1), (3, 128), (37, 5), (301, 299)])
def test_callouts_give_what_kernels_give_with_alpha_matte_and_original_kept(shape, variant):
    pixels = np.resize(scene_colours().astype(np.float32), (*shape, 4))[::-1]
    pixels[0, -1, 1] = np.nan

    def program(halve):
        return unpremultiplied((REPAIR[0], halve, halve, *REPAIR[1:], halve, LAST))

    found = run(program(HALVE), variant, pixels)
    wanted = run(program(scale_and_clamp(Range(scale=0.5))), variant, pixels)
    for each in zip(found, wanted, strict=True):
        assert_same_bits(*each)


def test_a_callout_sees_each_pixel_once_and_in_few_calls(variant):
    seen = []
    run(
        (*REPAIR, Callout("counting", lambda rgb: seen.append(len(rgb)))),
        variant,
        np.ones((100_001, 3)),
    )
    assert sum(seen) == 100_001
    assert len(seen) == 2


def test_a_callouts_error_reaches_the_caller(variant):
    def refuse(_):
        raise LutbakeError("It has no inverse.")

    with pytest.raises(LutbakeError, match="no inverse"):
        run((*REPAIR, Callout("refusing", refuse)), variant, np.ones((200_000, 3)))
