"""The saturation of the target's edge and of the reach, tabulated over hue.

The envelope defines the inverse of every repaired plate. Stored values in the tests pin it, and
changing any constant here breaks users' deliveries.
"""

import math

from lutbake.kernel.idioms import interpolate, wrap_degrees
from lutbake.kernel.vocabulary import (
    Table,
    Value,
    cos,
    floor,
    loop,
    maximum,
    select,
    tabulate,
)
from lutbake.maths.compress.chromaticity import Direction, hue_of, to_direction
from lutbake.maths.hue_table import HueTable, tabulate_by_hue
from lutbake.maths.linear import Matrix, Vec3, matrix_at, product, transform
from lutbake.maths.primaries import hexagon, hexagon_at_hue

_SMOOTHING_DEGREES = 8
_MARGIN = 1.005
# A chord between two rows lies outside the true edge, which would leave channels just under zero.
_EDGE_INSET = 0.9995


def _seen(to_cones: Matrix, rgb: Vec3) -> Direction:
    return to_direction(transform(to_cones, rgb))


def _edge(to_cones: Matrix, hue: Value, halvings: int) -> Value:
    point = hexagon_at_hue(lambda rgb: hue_of(_seen(to_cones, rgb)), hue, halvings)
    return _seen(to_cones, point).saturation


def _envelope(gamuts: Table, ap0_to_cones: Matrix) -> Table:
    """A smooth curve just outside every gamut, by whole degree from 0 to 360."""

    def to_cones(index: Value) -> Matrix:
        return product(ap0_to_cones, matrix_at(index, gamuts))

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
    envelope = _envelope(gamuts, ap0_to_cones)

    def edge_and_reach(hue: Value) -> tuple[Value, Value]:
        edge = _edge(to_cones, hue, 32) * _EDGE_INSET
        return edge, maximum(interpolate(envelope, wrap_degrees(hue))[0], edge * least_limit)

    corners = [hue_of(_seen(to_cones, hexagon(corner))) for corner in range(6)]
    return tabulate_by_hue(corners, edge_and_reach)
