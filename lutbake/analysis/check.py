"""Finds the pixels that lie outside a gamut, the spectral locus or the compressor's reach."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lutbake.analysis.suggest import gentlest
from lutbake.errors import LutbakeError
from lutbake.kernel.steps import AnyStep
from lutbake.maths import guards
from lutbake.maths.faults import FAULT_STATES, HUE_BINS, FaultSettings, find_faults
from lutbake.maths.faults import Fault as Fault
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
_CODES = HUE_BINS * FAULT_STATES


class Worst(NamedTuple):
    severity: float  # Minus the lowest channel. For the locus, how far out times how bright.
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
    farthest: NDArray[np.float32]  # By bin of hue, the largest distance in reach and beyond.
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


def _greatest(indices: NDArray[np.intp], values: NDArray[np.float32]) -> NDArray[np.intp]:
    """The few indices with the greatest values. Of equal ones, the first."""
    if len(indices) <= WORST_KEPT:
        return indices
    own = values[indices]
    least = np.partition(own, -WORST_KEPT)[-WORST_KEPT]
    return np.concatenate([indices[own > least], indices[own == least][:WORST_KEPT]])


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
    program = Program((*_steps_into_target(pipeline), find_faults(settings)), active_variant())
    rows = array.reshape(-1, array.shape[-1])
    faults = np.zeros(len(rows), np.uint8)
    # Both are indexed by the kernel's code: the bin of hue, and then the faults.
    tally, farthest = np.zeros(_CODES, np.int64), np.zeros(_CODES, np.float32)
    worst: dict[Fault, list[Worst]] = {fault: [] for fault in KINDS.values()}
    results, mattes = np.empty((_PASS, rows.shape[1]), np.float32), np.empty(_PASS, np.float32)

    def described(severity: float, row: int) -> Worst:
        position = tuple(map(int, np.unravel_index(row, array.shape[:-1])))
        return Worst(severity, position, tuple(rows[row, :3].tolist()))

    for start in range(0, len(rows), _PASS):
        piece = rows[start : start + _PASS]
        run_on_array(program, piece, results[: len(piece)], mattes[: len(piece)], threads)
        marked = np.flatnonzero(mattes[: len(piece)] != 0)
        depth, unreal, distance = results.take(marked, axis=0).T[:3]
        codes = mattes.take(marked).astype(np.intp)
        faults[start : start + _PASS][marked] = bits = codes.astype(np.uint8) & FAULT_STATES - 1
        tally += np.bincount(codes, minlength=_CODES)
        np.maximum.at(farthest, codes, distance)
        severities = depth, unreal, depth, np.full(len(marked), np.inf, np.float32)
        for (fault, kept), severity in zip(worst.items(), severities, strict=True):
            bar = kept[-1].severity if len(kept) == WORST_KEPT else -np.inf
            is_rival = (severity > bar) & (bits & int(fault) != 0)
            rivals = _greatest(np.flatnonzero(is_rival), severity)
            kept[:] = _worst_of(
                [*kept, *(described(float(severity[at]), start + marked[at]) for at in rivals)]
            )

    states, by_hue = np.arange(FAULT_STATES), farthest.reshape(HUE_BINS, FAULT_STATES)
    by_state, is_beyond = tally.reshape(by_hue.shape).sum(axis=0), states & int(Fault.REACH) != 0
    return Findings(
        compress=compress,
        spaces=pipeline.spaces,
        pixels=len(rows),
        counts={fault: int(by_state[states & int(fault) != 0].sum()) for fault in Fault},
        worst=worst,
        farthest=np.stack([by_hue[:, part].max(axis=1) for part in (~is_beyond, is_beyond)]),
        faults=faults.reshape(array.shape[:-1]),
    )
