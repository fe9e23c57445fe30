"""Finds the settings that can change while a shader runs, and where each one enters the steps."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lutbake.errors import LutbakeError
from lutbake.kernel.steps import AnyStep, Step
from lutbake.kernel.structure import leaves
from lutbake.kernel.vocabulary import Table
from lutbake.pipeline import Pipeline
from lutbake.shaders.names import snake_case
from lutbake.stages.settings import Number, Numbers, Setting
from lutbake.stages.stage import Stage


class Place(NamedTuple):
    step: int  # In `Pipeline.steps`.
    leaf: int  # Among that step's settings.


class Control(NamedTuple):
    """One number that a host can change."""

    name: str  # Such as "compress_threshold". A stage's second use is "compress_2_threshold".
    label: str
    hint: str
    default: float  # The value in the pipeline that was exported.
    allowed: Number
    places: tuple[Place, ...]

    @property
    def slider(self) -> tuple[float, float]:
        low, high = self.allowed.usual or (self.allowed.low, self.allowed.high)
        return min(low, self.default), max(high, self.default)


def _is_same(first: Any, second: Any) -> bool:
    if isinstance(first, Table):
        return np.array_equal(first.data, second.data)
    return bool(first == second)


def _places(before: Sequence[AnyStep], after: Sequence[AnyStep], probe: float) -> list[Place]:
    """Where a setting that was changed to `probe` shows up. None count if it shows up altered."""
    if len(before) != len(after):
        return []
    places = []
    for index, (old, new) in enumerate(zip(before, after, strict=True)):
        if not (isinstance(old, Step) and isinstance(new, Step) and old.kernel == new.kernel):
            return []
        for leaf, (was, now) in enumerate(
            zip(leaves(old.settings), leaves(new.settings), strict=True)
        ):
            if not _is_same(was, now):
                if not _is_same(now, probe):
                    return []
                places.append(Place(index, leaf))
    return places


def _numbers(stage: Stage, setting: Setting) -> Iterator[tuple[str, Number, float, float, Any]]:
    """Each number of a setting: its part, range and value, a probe, and the setting with that."""
    value, kind = getattr(stage, setting.name), setting.kind
    if setting.needs_tables or value is None or not isinstance(kind, Number | Numbers):
        return
    is_single = isinstance(kind, Number)
    allowed, parts = (kind, [""]) if isinstance(kind, Number) else (kind.each, kind.parts)
    values = [value] if is_single else list(value)
    for index, (part, number) in enumerate(zip(parts, values, strict=True)):
        farther_end = max(allowed.low, allowed.high, key=lambda end: abs(end - number))
        probe = number + (farther_end - number) / 1009
        probed = (*values[:index], probe, *values[index + 1 :])
        yield part, allowed, number, probe, probe if is_single else probed


def find_controls(pipeline: Pipeline) -> list[Control]:
    """Each setting is located by planning the pipeline again with another value for it."""
    controls = []
    uses: Counter[str] = Counter()
    for position, stage in enumerate(pipeline.stages):
        owner = snake_case(type(stage).__name__)
        uses[owner] += 1
        count = str(uses[owner]) if uses[owner] > 1 else ""
        for setting in stage.settings():
            for part, allowed, value, probe, probed in _numbers(stage, setting):
                stages = list(pipeline.stages)
                try:
                    stages[position] = replace(stage, **{setting.name: probed})
                    places = _places(pipeline.steps, pipeline.replace(stages=stages).steps, probe)
                except LutbakeError:
                    continue
                name = "_".join(f"{owner} {count} {setting.name} {part}".split())
                label = " ".join(f"{stage.label} {count}: {setting.label} {part}".split())
                if places:
                    controls.append(
                        Control(
                            name,
                            label.replace(" :", ":"),
                            setting.hint,
                            value,
                            allowed,
                            tuple(places),
                        )
                    )
    return controls
