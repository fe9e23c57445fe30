"""Small functions built from the vocabulary. No printer knows of them."""

import math
from collections.abc import Callable, Sequence

from lutbake.kernel.structure import Tree, map_leaves
from lutbake.kernel.vocabulary import (
    LARGEST,
    TINY,
    Table,
    Value,
    atan2,
    floor,
    loop,
    maximum,
    minimum,
    select,
    sqrt,
    when,
)

DEGREES_PER_RADIAN = 180 / math.pi


def clamp(x: Value, low: Value, high: Value) -> Value:
    return minimum(maximum(x, low), high)


def saturate(x: Value) -> Value:
    """Turn an overflow into the largest float32."""
    return clamp(x, -LARGEST, LARGEST)


def lerp(start: Tree, end: Tree, fraction: Value) -> Tree:
    return map_leaves(lambda a, b: a + (b - a) * fraction, start, end)


def safe_divide(numerator: Value, denominator: Value) -> Value:
    """Divide by a value that should be positive. One at or under zero counts as TINY."""
    return numerator / maximum(denominator, TINY)


def hypot(x: Value, y: Value) -> Value:
    return sqrt(x * x + y * y)


def wrap_degrees(angle: Value) -> Value:
    """Into [0, 360]: rounding can give 360 itself."""
    return angle - 360 * floor(angle / 360)


def hue_degrees(a: Value, b: Value) -> Value:
    """In [0, 360]: rounding can give 360 itself."""
    angle = atan2(b, a) * DEGREES_PER_RADIAN
    return select(angle < 0, angle + 360, angle)


def polynomial(x: Value, coefficients: Sequence[float]) -> Value:
    """Horner's rule, with the constant term first."""
    total: Value = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total


def choose(index: Value, options: Sequence[Tree]) -> Tree:
    """`options[floor(index)]`, clamped to the ends."""
    chosen = options[0]
    for position, option in enumerate(options[1:], 1):
        chosen = select(index >= position, option, chosen)
    return chosen


def interpolate(table: Table, position: Value) -> tuple[Value, ...]:
    """Linear interpolation between rows, for a position from 0 to the last row."""
    index = minimum(floor(position), table.rows - 2)
    return lerp(*table.span(index), position - index)


def bisect(
    is_past: Callable[[Value], Value], low: Value, high: Value, halvings: int
) -> tuple[Value, Value]:
    """Narrow the interval in which `is_past` turns true, and return its two ends."""

    def halve(_: Value, ends: tuple[Value, Value]) -> tuple[Value, Value]:
        middle = (ends[0] + ends[1]) / 2
        return select(is_past(middle), (ends[0], middle), (middle, ends[1]))

    return loop(halvings, halve, (low, high))


def first_past(
    is_past: Callable[[Value], Value], stride: float, strides: int, halvings: int
) -> Value:
    """Stride up from 0 until `is_past` holds, bisect the last stride, and keep its upper end."""

    def advance(index: Value, passed: Value) -> Value:
        def step() -> Value:
            return select(is_past((passed + 1) * stride), passed, passed + 1)

        return when(passed >= index, step, passed)

    passed = loop(strides, advance, 0.0)
    return bisect(is_past, passed * stride, (passed + 1) * stride, halvings)[1]
