"""The saturation of the target's edge and of the reach, tabulated over hue.

The envelope defines the inverse of every repaired plate. Stored values in the tests pin it, and
changing any constant here breaks users' deliveries.
"""

import math
from itertools import pairwise
from typing import NamedTuple

from lutbake.kernel.idioms import choose, interpolate, lerp, wrap_degrees
from lutbake.kernel.vocabulary import (
    Table,
    Value,
    cos,
    floor,
    loop,
    maximum,
    minimum,
    named,
    select,
    tabulate,
)
from lutbake.maths.compress.chromaticity import Direction, hue_of, to_direction
from lutbake.maths.linear import Matrix, Vec3, product, transform
from lutbake.maths.primaries import hexagon, hexagon_at_hue

ROWS_PER_SEXTANT = 64
_SMOOTHING_DEGREES = 8
_MARGIN = 1.005


class Sextant(NamedTuple):
    """The hues from one of the target's primaries or secondaries to the next."""

    start: Value  # In degrees past the target's red.
    per_degree: Value


class HueTable(NamedTuple):
    red: Value
    sextants: tuple[Sextant, ...]
    rows: Table  # The saturation of the target's edge, and that of the reach.


@named
def locate(hue: Value, table: HueTable) -> tuple[Value, Value]:
    """The sextant that a hue lies in, and how far through it."""
    past_red = select(hue < table.red, hue - table.red + 360, hue - table.red)
    found: tuple[Value, Sextant] = (0.0, table.sextants[0])
    for index, sextant in enumerate(table.sextants[1:], 1):
        found = select(past_red >= sextant.start, (float(index), sextant), found)
    return found[0], (past_red - found[1].start) * found[1].per_degree


@named
def edge_and_reach(sextant: Value, through: Value, table: HueTable) -> tuple[Value, ...]:
    # Adding the sextant after the floor keeps the fraction's precision in float32.
    position = through * ROWS_PER_SEXTANT
    row = minimum(floor(position), ROWS_PER_SEXTANT - 1.0)
    return lerp(*table.rows.span(sextant * ROWS_PER_SEXTANT + row), position - row)


def _seen(to_cones: Matrix, rgb: Vec3) -> Direction:
    return to_direction(transform(to_cones, rgb))


def _edge(to_cones: Matrix, hue: Value, halvings: int) -> Value:
    point = hexagon_at_hue(lambda rgb: hue_of(_seen(to_cones, rgb)), hue, halvings)
    return _seen(to_cones, point).saturation


def _envelope(gamuts: Table, ap0_to_cones: Matrix) -> Table:
    """A smooth curve just outside every gamut, by whole degree from 0 to 360."""

    def to_cones(index: Value) -> Matrix:
        entries = gamuts.row(index)
        return product(ap0_to_cones, Matrix.of(entries[i : i + 3] for i in (0, 3, 6)))

    def outermost(degree: Value) -> tuple[Value]:
        def include(index: Value, farthest: Value) -> Value:
            # A primary is a peak, which may fall between two whole degrees.
            for primary in (_seen(to_cones(index), hexagon(corner)) for corner in (0.0, 2.0, 4.0)):
                is_near = abs(wrap_degrees(hue_of(primary) - degree + 180) - 180) <= 0.5
                farthest = maximum(farthest, select(is_near, primary.saturation, 0.0))
            return maximum(farthest, _edge(to_cones(index), degree, 20))

        return (loop(gamuts.rows, include, 0.0),)

    def neighbour(table: Table, degree: Value, step: Value) -> Value:
        return table.row(floor(wrap_degrees(degree + step - _SMOOTHING_DEGREES + 0.5)))[0]

    def widened(degree: Value) -> tuple[Value]:
        return (loop(window, lambda step, top: maximum(top, neighbour(raw, degree, step)), 0.0),)

    # Averaging over no more than was widened cannot dip below the raw curve.
    def smoothed(degree: Value) -> tuple[Value]:
        def add(step: Value, total: Value) -> Value:
            weight = (1 - cos((step + 1) * (math.tau / (window + 1)))) / (window + 1)
            return total + weight * neighbour(wide, degree, step)

        return (loop(window, add, 0.0) * _MARGIN,)

    window = 2 * _SMOOTHING_DEGREES + 1
    raw = tabulate(360, outermost)
    wide = tabulate(360, widened)
    return tabulate(361, smoothed)


def set_up_hue_table(
    to_cones: Matrix, gamuts: Table, ap0_to_cones: Matrix, least_limit: Value
) -> HueTable:
    """`gamuts` holds a matrix into AP0 per row. With none, the limit is `least_limit`."""
    red, *others = (hue_of(_seen(to_cones, hexagon(corner))) for corner in range(6))
    starts = [0.0, *(wrap_degrees(hue - red) for hue in others), 360.0]
    spans = list(pairwise(starts))
    envelope = _envelope(gamuts, ap0_to_cones)

    def hue_at(row: Value) -> Value:
        sextant = minimum(floor(row / ROWS_PER_SEXTANT), 5.0)
        start, end = choose(sextant, spans)
        return red + lerp(start, end, row / ROWS_PER_SEXTANT - sextant)

    def row_at(row: Value) -> tuple[Value, Value]:
        edge = _edge(to_cones, hue_at(row), 32)
        reach = interpolate(envelope, wrap_degrees(hue_at(row)))[0]
        return edge, maximum(reach, edge * least_limit)

    sextants = tuple(Sextant(start, 1 / (end - start)) for start, end in spans)
    return HueTable(red, sextants, tabulate(6 * ROWS_PER_SEXTANT + 1, row_at))
