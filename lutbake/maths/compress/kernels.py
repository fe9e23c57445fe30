"""Compression of saturation at constant hue, on the target's linear RGB."""

from collections.abc import Callable
from typing import Annotated, NamedTuple

from lutbake.kernel.idioms import choose, clamp, lerp, saturate
from lutbake.kernel.steps import Pixel, kernel
from lutbake.kernel.vocabulary import TINY, Table, Value, maximum, minimum, named, select, when
from lutbake.maths.aces2.model import cone_matrix
from lutbake.maths.compress.chromaticity import (
    LEAST_CONE,
    Direction,
    from_direction,
    hue_of,
    to_direction,
)
from lutbake.maths.compress.envelope import set_up_hue_table
from lutbake.maths.guards import is_finite
from lutbake.maths.hue_table import HueTable, locate, row_at_hue
from lutbake.maths.linear import (
    Matrix,
    Vec3,
    each,
    inverse,
    product,
    scaled,
    transform_keeping_grey,
)
from lutbake.maths.power_p import (
    OVERSHOOT,
    PowerP,
    bend_for,
    compress_excess,
    distance_at,
    excess,
    expand_excess,
    set_up_power_p,
)
from lutbake.maths.primaries import AP0, rgb_to_xyz

# Rescaling to the old largest channel may not make the others more negative than this many of it.
_LEAST_LARGEST = 1 / 16


class Trims(NamedTuple):
    red: Value
    yellow: Value
    green: Value
    cyan: Value
    blue: Value
    magenta: Value


class CompressSettings(NamedTuple):
    threshold: Value
    power: Value
    mix: Value
    trims: Trims
    target_to_ap0: Matrix
    least_limit: Value
    reach_to_ap0: Annotated[Table, 9]


class _Compress(NamedTuple):
    threshold: Value
    curve: PowerP
    trims: Trims
    is_trimmed: Value
    to_cones: Matrix
    from_cones: Matrix
    hues: HueTable


def set_up_compress(settings: CompressSettings) -> _Compress:
    to_cones = cone_matrix(product(rgb_to_xyz(AP0), settings.target_to_ap0))
    ap0_to_cones = product(to_cones, inverse(settings.target_to_ap0))
    return _Compress(
        threshold=settings.threshold,
        curve=set_up_power_p(settings.power, settings.mix),
        trims=settings.trims,
        is_trimmed=maximum(*(abs(trim - 1) for trim in settings.trims)),
        to_cones=to_cones,
        from_cones=inverse(to_cones),
        hues=set_up_hue_table(to_cones, settings.reach_to_ap0, ap0_to_cones, settings.least_limit),
    )


class Measure(NamedTuple):
    """Where a colour lies. Distance and limit are in units of the target's edge at its hue."""

    distance: Value
    limit: Value
    edge: Value
    sextant: Value  # From 0 at the target's red to 6 at red again.


@named
def trim_at(sextant: Value, through: Value, trims: Trims) -> Value:
    start, end = choose(sextant, list(zip(trims, (*trims[1:], trims[0]), strict=True)))
    return lerp(start, end, through * through * (3 - 2 * through))


def measure(rgb: Vec3, p: _Compress) -> tuple[Measure, Direction]:
    """A colour with no positive channel, or no positive cone value, has a distance of 0."""
    unit = scaled(rgb, 1 / clamp(maximum(*map(abs, rgb)), TINY, 1 / TINY))
    cones = transform_keeping_grey(p.to_cones, unit)
    direction = to_direction(cones)
    sextant, through = locate(hue_of(direction), p.hues)
    edge, reach = row_at_hue(sextant, through, p.hues)
    trim = when(p.is_trimmed > 0, lambda: trim_at(sextant, through, p.trims), 1.0)
    per_edge = 1 / edge
    limit = 1 + (reach * per_edge - 1) * trim
    has_hue = (maximum(*rgb) > TINY) & (maximum(*cones) > LEAST_CONE)
    distance = select(has_hue, direction.saturation * per_edge, 0.0)
    return Measure(distance, limit, edge, sextant + through), direction


def _move(pixel: Pixel, p: _Compress, curve: Callable[[Value, Value, Value], Value]) -> Pixel:
    where, direction = measure(pixel.rgb, p)
    y = excess(where.distance, p.threshold)

    def moved() -> tuple[Vec3, Value]:
        new_y = curve(y, bend_for(where.limit, p.threshold, p.curve), where.limit)
        saturation = distance_at(new_y, p.threshold) * where.edge
        unit = from_direction(direction._replace(saturation=saturation), p.from_cones)
        unit = scaled(unit, 1 / maximum(*unit, -minimum(*unit) * _LEAST_LARGEST, LEAST_CONE))
        rgb = each(lambda channel: saturate(channel * maximum(*pixel.rgb)), unit)
        matte = maximum(pixel.matte, minimum(maximum(y, new_y), 1.0) * p.curve.mix)
        return select(abs(new_y - y) > 0, (rgb, matte), (pixel.rgb, pixel.matte))

    moves = (y > 0) & (where.limit > 1) & (p.curve.mix > 0) & is_finite(pixel.original)
    rgb, matte = when(moves, moved, (pixel.rgb, pixel.matte))
    return pixel._replace(rgb=rgb, matte=matte)


@kernel(set_up_compress)
def compress(pixel: Pixel, p: _Compress) -> Pixel:
    return _move(pixel, p, lambda y, bend, _: compress_excess(y, bend, p.curve))


@kernel(set_up_compress)
def compress_inverse(pixel: Pixel, p: _Compress) -> Pixel:
    def expand(y: Value, bend: Value, limit: Value) -> Value:
        farthest = maximum(excess(OVERSHOOT * limit, p.threshold), y)
        return minimum(expand_excess(y, bend, farthest, p.curve), farthest)

    return _move(pixel, p, expand)
