"""Finds the pixels that lie outside a gamut, the spectral locus or the compressor's reach."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lutbake.analysis.suggest import HUE_BINS, farthest_by_hue, gentlest
from lutbake.errors import LutbakeError
from lutbake.kernel.steps import AnyStep
from lutbake.maths import guards
from lutbake.maths.faults import Fault as Fault
from lutbake.maths.faults import FaultSettings, find_faults, locate_in_gamut
from lutbake.native.arrays import as_pixels, run_on_array
from lutbake.native.library import Program, active_variant
from lutbake.pipeline import Pipeline
from lutbake.spaces.config import Spaces
from lutbake.spaces.lift import fused
from lutbake.stages.compress import Compress
from lutbake.stages.settings import Number

# Compress interpolates the gamut's edge from a table, and leaves colours up to 1.3e-4 outside it.
DEFAULT_TOLERANCE = 2e-4
# The faults that a check counts, by the names that the command line and JSON use.
KINDS = {
    "gamut": Fault.GAMUT,
    "locus": Fault.LOCUS,
    "reach": Fault.REACH,
    "non-finite": Fault.NON_FINITE,
}
WORST_KEPT = 5
# Pixels per pass, which bounds the working memory whatever the frame's size.
_PASS = 1 << 19


class Worst(NamedTuple):
    severity: float  # How far out, times how bright. For the gamut, minus the lowest channel.
    position: tuple[int, ...]  # Its index in the array of pixels.
    rgb: tuple[float, ...]  # As given.


@dataclass(frozen=True, eq=False)
class Findings:
    """What a check found, in one picture or in several."""

    compress: Compress
    spaces: Spaces
    pixels: int
    counts: dict[Fault, int]
    worst: dict[Fault, list[Worst]]
    farthest: NDArray[np.float32]  # As `farthest_by_hue` gives it.
    faults: NDArray[np.uint8] | None = None  # Each pixel's `Fault` bits, for one picture.

    def share(self, fault: Fault) -> float:
        return self.counts[fault] / max(self.pixels, 1)

    @cached_property
    def suggestion(self) -> Compress | None:
        """The gentlest stage that brings in every pixel with a hue. None if there is no need."""
        return gentlest(self.compress, self.spaces, self.farthest.max(axis=0))

    @cached_property
    def suggestion_within_reach(self) -> Compress | None:
        """The same, leaving out the pixels beyond the reach, which are often ringing or noise."""
        if not self.farthest[1].any():
            return self.suggestion
        return gentlest(self.compress, self.spaces, self.farthest[0])

    def joined(self, other: "Findings") -> "Findings":
        """The findings of two pictures together, under the same compressor."""
        return replace(
            self,
            pixels=self.pixels + other.pixels,
            counts={fault: count + other.counts[fault] for fault, count in self.counts.items()},
            worst={fault: _worst_of(own + other.worst[fault]) for fault, own in self.worst.items()},
            farthest=np.maximum(self.farthest, other.farthest),
            faults=None,
        )


def _worst_of(candidates: Iterable[Worst]) -> list[Worst]:
    return sorted(candidates, key=lambda each: -each.severity)[:WORST_KEPT]


def _up_to_compressor(pipeline: Pipeline) -> tuple[Pipeline, Compress]:
    """The stages before the first `Compress`, ending in scene light, and that stage."""
    found = [i for i, stage in enumerate(pipeline.stages) if isinstance(stage, Compress)]
    compress = pipeline.stages[found[0]] if found else Compress()
    assert isinstance(compress, Compress)
    if pipeline.inverted or compress.invert:
        raise LutbakeError("A check looks at pixels before compression, so it cannot be inverted.")
    before = pipeline.stages[: found[0]] if found else ()
    return pipeline.replace(stages=(*before, compress), destination=None), compress


def _steps_into_target(pipeline: Pipeline) -> tuple[AnyStep, ...]:
    *earlier, compressor, _ = pipeline.sections
    # The compressor's own last two steps are its kernel and the matrix out of the target.
    steps = [*(step for section in earlier for step in section.steps), *compressor.steps[:-2]]
    return (guards.enter(), *fused(steps))


def check(
    pixels: ArrayLike,
    pipeline: Pipeline,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    ignore_below: float = 0.0,
    threads: int | None = None,
) -> Findings:
    """Check pixels as they reach the pipeline's `Compress`, against its target and its reach.

    Without that stage, the source's pixels are checked against the default one.

    >>> found = check([[0.2, 0.2, 0.2], [-0.02, 0.02, 1.0]], Pipeline("ACEScg", Compress()))
    >>> found.share(Fault.GAMUT), found.worst[Fault.GAMUT][0].position
    (0.5, (1,))
    """
    array = as_pixels(pixels)
    pipeline, compress = _up_to_compressor(pipeline)
    settings = FaultSettings(
        Number(0, 0.5).checked("tolerance", tolerance),
        Number(0, 1e6).checked("ignore_below", ignore_below),
        compress.kernel_settings(pipeline.spaces),
    )
    finder, locator = (
        Program((*_steps_into_target(pipeline), last(settings)), active_variant())
        for last in (find_faults, locate_in_gamut)
    )
    rows = array.reshape(-1, array.shape[-1])[:, :3]
    faults = np.empty(len(rows), np.uint8)
    tally = np.zeros(2 * max(Fault), np.int64)
    worst: dict[Fault, list[Worst]] = {fault: [] for fault in KINDS.values()}
    farthest = np.zeros((2, HUE_BINS), np.float32)
    severities, bits = np.empty((_PASS, 3), np.float32), np.empty(_PASS, np.float32)

    def described(severity: Any, row: int) -> Worst:
        index = tuple(map(int, np.unravel_index(row, array.shape[:-1])))
        return Worst(float(severity), index, tuple(rows[row].tolist()))

    for start in range(0, len(rows), _PASS):
        piece, marks = rows[start : start + _PASS], faults[start : start + _PASS]
        run_on_array(finder, piece, severities[: len(piece)], bits[: len(piece)], threads)
        marks[:] = bits[: len(piece)]
        marked = np.flatnonzero(marks != 0)
        found = marks[marked]
        tally += np.bincount(found, minlength=len(tally))
        for column, fault in enumerate(KINDS.values()):
            at = marked[found & int(fault) != 0]
            if fault is Fault.GAMUT and len(at):
                located = run_on_array(locator, piece[at], None, None, threads)
                np.maximum(farthest, farthest_by_hue(located), out=farthest)
            if fault is Fault.NON_FINITE:
                leaders = [described(math.inf, start + row) for row in at[:WORST_KEPT]]
            else:
                if len(at) > WORST_KEPT:
                    at = np.sort(
                        at[np.argpartition(-severities[at, column], WORST_KEPT)[:WORST_KEPT]]
                    )
                leaders = [described(severities[row, column], start + row) for row in at]
            worst[fault] = _worst_of(worst[fault] + leaders)

    counts = {fault: int(tally[np.arange(len(tally)) & int(fault) != 0].sum()) for fault in Fault}
    shaped = faults.reshape(array.shape[:-1])
    return Findings(compress, pipeline.spaces, len(rows), counts, worst, farthest, shaped)
