"""Finds the settings that can change while a shader runs, and where each one enters the steps."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lutbake.kernel.steps import AnyStep, Step
from lutbake.kernel.structure import leaves
from lutbake.kernel.vocabulary import Table
from lutbake.pipeline import Pipeline
from lutbake.settings import Number, Numbers, Setting, Switch
from lutbake.shaders.names import snake_case

# A probe moves a setting this share of its way to the end of its range: to no round number.
_NUDGE = 1 / 1009


class Place(NamedTuple):
    step: int  # In `Pipeline.steps`.
    leaf: int  # Among that step's settings.


class Control(NamedTuple):
    """One number that a host can change."""

    name: str  # Such as "compress_threshold". A stage's second use has "compress_2_threshold".
    label: str
    hint: str
    default: float  # The value in the pipeline that was exported.
    allowed: Number
    is_switch: bool  # It is 0 or 1.
    places: tuple[Place, ...]

    @property
    def slider(self) -> tuple[float, float]:
        low, high = self.allowed.usual or (self.allowed.low, self.allowed.high)
        return min(low, self.default), max(high, self.default)


class _Probe(NamedTuple):
    """One number of a setting, and another value for it."""

    part: str
    allowed: Number
    value: float
    other: float
    other_setting: Any


def _nudged(value: float, allowed: Number) -> float:
    farther_end = max(allowed.low, allowed.high, key=lambda end: abs(end - value))
    return value + (farther_end - value) * _NUDGE


def _probes(setting: Setting, value: Any) -> Iterator[_Probe]:
    kind = None if setting.needs_tables or value is None else setting.kind
    if isinstance(kind, Switch):
        yield _Probe("", Number(0, 1), float(value), float(not value), not value)
    elif isinstance(kind, Number):
        yield _Probe("", kind, value, other := _nudged(value, kind), other)
    elif isinstance(kind, Numbers):
        for index, part in enumerate(kind.parts):
            other = _nudged(value[index], kind.each)
            others = (*value[:index], other, *value[index + 1 :])
            yield _Probe(part, kind.each, value[index], other, others)


def _is_same(first: Any, second: Any) -> bool:
    if isinstance(first, Table):
        return isinstance(second, Table) and np.array_equal(first.data, second.data)
    return bool(first == second)


def _places(before: Sequence[AnyStep], after: Sequence[AnyStep], probe: float) -> list[Place]:
    """Where a setting that was changed to `probe` shows up. None count if it shows up altered."""
    if len(before) != len(after):
        return []
    places = []
    for index, (old, new) in enumerate(zip(before, after, strict=True)):
        if not (isinstance(old, Step) and isinstance(new, Step) and old.kernel == new.kernel):
            return []
        pairs = zip(leaves(old.settings), leaves(new.settings), strict=True)
        for leaf, (was, now) in enumerate(pairs):
            if not _is_same(was, now):
                if not _is_same(now, probe):
                    return []
                places.append(Place(index, leaf))
    return places


def find_controls(pipeline: Pipeline) -> Iterator[Control]:
    """Each setting is located by planning the pipeline again with another value for it."""
    uses: Counter[type] = Counter()
    for position, stage in enumerate(pipeline.stages):
        uses[type(stage)] += 1
        count = f" {uses[type(stage)]}" if uses[type(stage)] > 1 else ""
        for setting in stage.settings():
            for probe in _probes(setting, getattr(stage, setting.name)):
                stages = list(pipeline.stages)
                stages[position] = replace(stage, **{setting.name: probe.other_setting})
                steps = pipeline.replace(stages=stages).steps
                if places := _places(pipeline.steps, steps, probe.other):
                    name = f"{snake_case(type(stage).__name__)}{count} {setting.name} {probe.part}"
                    yield Control(
                        name="_".join(name.split()),
                        label=f"{stage.label}{count}: {setting.label} {probe.part}".strip(),
                        hint=setting.hint,
                        default=probe.value,
                        allowed=probe.allowed,
                        is_switch=isinstance(setting.kind, Switch),
                        places=tuple(places),
                    )
