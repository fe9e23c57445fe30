"""Learns what a node's controls do by planning its stage, so that no stage is written out twice.

Menus and switches are tried in every combination. Numbers are found among the kernels' settings
by planning twice, with each number grown by a ratio of its own.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from lutbake.cam.conditions import KINDS as VIEWING_PARTS
from lutbake.errors import LutbakeError
from lutbake.hosts.controls import Control, Field, Values
from lutbake.hosts.nodes import Node
from lutbake.kernel.steps import AnyStep, Step
from lutbake.settings import Number
from lutbake.spaces.config import builtin_spaces
from lutbake.stages.stage import Plan

# Whether it is in the inverse, which step, and which of that step's packed settings.
Place = tuple[int, int, int]


class Term(NamedTuple):
    """A kernel's setting: `factor`, times a control's value if one is named."""

    control: str | None
    factor: float


class Probed(NamedTuple):
    plan: Plan
    constants: dict[Place, float]
    numbers: dict[Place, Term]

    def term(self, place: Place) -> Term:
        return self.numbers.get(place) or Term(None, self.constants[place])


class Layer(NamedTuple):
    """For each combination of the selectors, how any plan of the node is to be changed."""

    selectors: tuple[Control, ...]
    options: list[dict[Place, Term]]


def native(steps: Sequence[AnyStep]) -> list[Step]:
    kernels = [step for step in steps if isinstance(step, Step)]
    assert len(kernels) == len(steps), "The plugin cannot call OpenColorIO."
    return kernels


def combinations(selectors: Sequence[Control]) -> Iterator[dict[str, Any]]:
    """With the last selector changing fastest, as in the plugin's index."""
    for options in product(*(control.options for control in selectors)):
        yield {control.name: option for control, option in zip(selectors, options, strict=True)}


def _settings(plan: Plan) -> dict[Place, float]:
    return {
        (direction, index, at): value
        for direction, steps in enumerate([plan.forward, plan.backward])
        for index, step in enumerate(native(steps))
        for at, value in enumerate(step.packed_settings().tolist())
    }


def probe(node: Node, chosen: Values) -> Probed:
    values = node.completed(chosen)
    starts, ratios = {}, {}
    for control in (control for each in node.fields for control in each.numbers):
        assert isinstance(control.kind, Number)
        # A little inside its range, so that it is not 0 and has room to grow.
        middle = (control.kind.low + control.kind.high) / 2
        starts[control.name] = control.initial + (middle - control.initial) / 1024
        ratios[control.name] = 1 + len(starts) * 1e-7
    grown = {name: start * ratios[name] for name, start in starts.items()}
    plan, other = (node.stage(values | each).plan(builtin_spaces()) for each in (starts, grown))

    constants, numbers = _settings(plan), {}
    for place, value in _settings(other).items():
        if value != constants[place]:
            ratio = value / constants[place] if constants[place] else np.inf
            names = [name for name in ratios if abs(ratios[name] - ratio) < 1e-14]
            assert names, f"Setting {place} of {node.name} is no multiple of a control."
            numbers[place] = Term(names[0], constants.pop(place) / starts[names[0]])
    return Probed(plan, constants, numbers)


def _is_layered(field: Field) -> bool:
    """Viewing conditions have millions of combinations, but each part has settings of its own."""
    return field.setting.name.removeprefix("to_") in {"conditions", *VIEWING_PARTS}


def plan_selectors(node: Node) -> tuple[Control, ...]:
    return tuple(each.selector for each in node.fields if each.selector and not _is_layered(each))


def plans(node: Node) -> Iterator[Probed | LutbakeError]:
    for chosen in combinations(plan_selectors(node)):
        try:
            yield probe(node, chosen)
        except LutbakeError as refusal:
            yield refusal


def layers(node: Node) -> Iterator[Layer]:
    """Named conditions come first, and each part that replaces one of theirs is laid over them."""
    named: tuple[Control, ...] = ()
    for field in node.fields:
        if field.selector is None or not _is_layered(field):
            continue
        is_named = field.setting.name.endswith("conditions")
        beneath, options = () if is_named else named, []
        for context in combinations(beneath):
            before = probe(node, context)
            for chosen in combinations([field.selector]):
                after = probe(node, context | chosen)
                terms = {place: after.term(place) for place in [*after.constants, *after.numbers]}
                options.append({p: term for p, term in terms.items() if term != before.term(p)})
        yield Layer((*beneath, field.selector), options)
        named = (field.selector,) if is_named else named
