"""Bakes a pipeline into a LUT file."""

import os
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from lutbake.errors import LutbakeError, LutbakeWarning
from lutbake.files import PathLike, replacing
from lutbake.images.samples import LARGEST_HALF
from lutbake.luts.chain import Chain
from lutbake.luts.fit import fitted_values
from lutbake.luts.formats import INTEGER_SUFFIXES, Baked
from lutbake.luts.frames import Frame, Room, frame_for
from lutbake.luts.header import header_lines, recorded_facts
from lutbake.luts.lattice import node_coordinates
from lutbake.luts.report import Bound, Report, probe_colours
from lutbake.luts.subject import Subject
from lutbake.luts.targets import Delivery, delivery_for
from lutbake.luts.verify import measured
from lutbake.pipeline import Pipeline
from lutbake.settings import Number
from lutbake.spaces.lut_file import read_lut
from lutbake.spaces.lut_images import IMAGE_SUFFIXES, Nodes
from lutbake.stages.look import Look

# Called with the size that is being fitted, and the share of that work that is done.
Progress = Callable[[int, float], None]


class BoundNotMet(LutbakeError):
    """No allowed size meets `max_error`. `report` is that of the largest size that was tried."""

    def __init__(self, message: str, report: Report | None = None) -> None:
        super().__init__(message)
        self.report = report


def baked_cube(
    subject: Subject,
    frame: Frame,
    size: int,
    interpolation: str,
    fit: bool,
    progress: Progress | None = None,
) -> Baked:
    def with_nodes(nodes: Nodes, is_fitted: bool) -> Baked:
        header = header_lines(subject, frame, interpolation, is_fitted)
        return Baked(nodes, frame, interpolation, header)

    # Sampled with red changing fastest, which is the order that a .cube is written in.
    sampled = Chain(frame.inside)(node_coordinates(size)[::-1], None)
    plain = with_nodes(sampled.reshape(3, size, size, size).T, False)
    if not fit:
        return plain
    tell = partial(progress, size) if progress else lambda _: None
    values = fitted_values(subject, frame, size, interpolation, tell)
    fitted = with_nodes(values.T.reshape(size, size, size, 3), True)
    # A coarse cube that is mostly impossible colours can be fitted at the cost of the real ones.
    # These colours are not the report's.
    colours = probe_colours(subject, seed=1)
    wanted = subject.exact(colours)
    return min(fitted, plain, key=lambda each: subject.errors(each.apply(colours), wanted).mean())


def _room(subject: Subject, delivery: Delivery, shaper: bool) -> Room:
    room = delivery.format.room if delivery.target.takes_shaper and shaper else Room.NOTHING
    if subject.input.is_linear and shaper and room is Room.NOTHING:
        raise LutbakeError(
            f"{subject.input.name} is linear, and {delivery.name} cannot hold a shaper, so it "
            "would clip all light above 1. Bake from a log space, such as --source ACEScct, and "
            "convert to that before the LUT; or write a .clf. If the input never leaves 0 to 1, "
            "use --no-shaper."
        )
    return room


def _within_unit_range(baked: Baked, subject: Subject, suffix: str) -> Baked:
    low, high = baked.nodes.min(), baked.nodes.max()
    reach = f"A {suffix} holds values from 0 to 1, and this LUT's run from {low:.3g} to {high:.3g}"
    if subject.output.is_linear and high > 1.001:
        raise LutbakeError(f"{reach}. Give it a log or video --destination, or write a .cube.")
    if low < -0.001 or high > 1.001:
        warnings.warn(f"{reach}, so it is clipped.", LutbakeWarning, stacklevel=4)
    return replace(baked, nodes=np.clip(baked.nodes, 0, 1))


def _smallest(sizes: Sequence[int], attempt: Callable[[int], Report], bound: Bound) -> int:
    """A size that meets the bound where the one before it does not. Error falls with size only
    roughly, so this climbs by estimates and then halves the gap."""
    failed, index = -1, int(np.searchsorted(sizes[:-1], 9))
    while (share := bound.share(report := attempt(sizes[index]))) > 1:
        # At best, error falls with the square of the size.
        needed = sizes[index] * share**0.5
        if index == len(sizes) - 1 or (sizes[index] >= 33 and needed > 1.5 * sizes[-1]):
            outlook = f" Nor will {sizes[-1]} points meet it." if sizes[index] < sizes[-1] else ""
            failure = f"At {sizes[index]} points, {bound.complaint(report)}."
            raise BoundNotMet(f"Nothing was written. {failure}{outlook}", report)
        wanted = min(max(needed, 1.2 * sizes[index]), 2 * sizes[index])
        failed, index = index, int(np.searchsorted(sizes[:-1], wanted))
    while index - failed > 1:
        middle = (failed + index) // 2
        is_met = bound.share(attempt(sizes[middle])) <= 1
        failed, index = (failed, middle) if is_met else (middle, index)
    return sizes[index]


def _usual_size(subject: Subject, delivery: Delivery, has_shaper: bool) -> int:
    is_spread_thin = has_shaper and (subject.input.is_linear or subject.has_compressor)
    return delivery.target.usual_size or (65 if is_spread_thin else delivery.format.usual_size)


def _is_our_lut(path: PathLike) -> bool:
    try:
        return bool(recorded_facts(read_lut(path).comments))
    except LutbakeError:
        return False


def _check_nothing_is_lost(pipeline: Pipeline, path: PathLike) -> None:
    looks = [stage.file for stage in pipeline.stages if isinstance(stage, Look) and stage.file]
    if os.path.realpath(path) in map(os.path.realpath, looks):
        raise LutbakeError(
            f"{path} is this pipeline's look, and would be lost. Choose another name."
        )
    is_image = Path(path).suffix.lower() in IMAGE_SUFFIXES and os.path.isfile(path)
    if is_image and os.path.getsize(path) and not _is_our_lut(path):
        raise LutbakeError(
            f"{path} is an image that lutbake did not bake, and would be lost. Give a name for "
            "the LUT, such as look.cube. To convert an image, use 'lutbake apply'."
        )


def bake(
    pipeline: Pipeline,
    path: PathLike,
    *,
    size: int | None = None,
    target: str | None = None,
    format: str | None = None,
    fit: bool = True,
    interpolation: str | None = None,
    shaper: bool = True,
    shaper_max: float | None = None,
    legal_in: bool = False,
    legal_out: bool = False,
    max_error: float | None = None,
    statistic: str = "worst",
    progress: Progress | None = None,
) -> Report:
    """Write a LUT in the format that `path` implies, read it back, and report its error.

    `target` names a host, as `--for` does. With `max_error`, the size is the smallest whose
    `statistic` is within it. If there is none, this raises `BoundNotMet` and writes nothing.
    """
    subject = Subject(pipeline, bool(legal_in), bool(legal_out))
    delivery = delivery_for(path, format, target)
    interpolation = delivery.checked_interpolation(interpolation)
    room, bound = _room(subject, delivery, shaper), Bound.of(max_error, statistic)
    if shaper_max is not None:
        shaper_max = Number(1, LARGEST_HALF).checked("shaper_max", shaper_max)
    has_shaper = subject.takes_scene_light and bool(frame_for(subject, 33, room).before)
    if shaper_max is not None and not has_shaper:
        raise LutbakeError(
            f"shaper_max needs a shaper for scene light, and {delivery.name} of this has none."
        )
    if size is not None:
        sizes = [delivery.checked_size(size)]
    else:
        sizes = delivery.sizes if bound else [_usual_size(subject, delivery, has_shaper)]
    _check_nothing_is_lost(pipeline, path)

    with replacing(path) as temporary:
        tried: dict[int, tuple[Baked, Report]] = {}

        def attempt(size: int) -> Report:
            frame = frame_for(subject, size, room, shaper_max)
            baked = baked_cube(subject, frame, size, interpolation, fit, progress)
            if (suffix := Path(path).suffix.lower()) in INTEGER_SUFFIXES:
                baked = _within_unit_range(baked, subject, suffix)
            delivery.format.write(temporary, baked)
            tried[size] = baked, measured(read_lut(temporary), path, subject, interpolation)
            return tried[size][1]

        if bound:
            baked, report = tried[_smallest(sizes, attempt, bound)]
            delivery.format.write(temporary, baked)
        else:
            report = attempt(sizes[0])
    advice = delivery.target.advice if interpolation == "tetrahedral" else ""
    return replace(report, notes=(*report.notes, advice)) if advice else report
