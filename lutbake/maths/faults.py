"""Kernels that measure pixels for a gamut check. They take the target's linear RGB."""

from enum import IntFlag
from typing import Any, NamedTuple

from lutbake.kernel.idioms import clamp, saturate
from lutbake.kernel.steps import Pixel, kernel
from lutbake.kernel.vocabulary import TINY, Value, maximum, minimum, select, when
from lutbake.maths.compress.kernels import CompressSettings, measure, set_up_compress
from lutbake.maths.guards import is_finite
from lutbake.maths.linear import Matrix, Vec3, each, inverse, product, scaled, transform
from lutbake.maths.locus import past_locus
from lutbake.maths.primaries import AP0_TO_XYZ_D65, REC709, rgb_to_xyz


class Fault(IntFlag):
    """What can be wrong with a pixel."""

    GAMUT = 1  # Outside the gamut.
    LOCUS = 2  # Outside the spectral locus.
    REACH = 4  # Outside the gamut, and the compressor leaves it there.
    NON_FINITE = 8  # Such a pixel has no other fault.
    NO_HUE = 16  # Beyond any reach: it has no positive channel, or no positive cone value.


class FaultSettings(NamedTuple):
    tolerance: Value  # How negative a channel may be, as a share of the largest magnitude.
    ignore_below: Value
    compress: CompressSettings


class _Faults(NamedTuple):
    tolerance: Value
    ignore_below: Value
    to_xyz: Matrix
    to_rec709: Matrix
    compress: Any


def set_up_faults(settings: FaultSettings) -> _Faults:
    to_xyz = product(AP0_TO_XYZ_D65, settings.compress.target_to_ap0)
    return _Faults(
        tolerance=settings.tolerance,
        ignore_below=maximum(settings.ignore_below, TINY),
        to_xyz=to_xyz,
        to_rec709=product(inverse(rgb_to_xyz(REC709)), to_xyz),
        compress=set_up_compress(settings.compress),
    )


@kernel(set_up_faults)
def find_faults(pixel: Pixel, p: _Faults) -> Pixel:
    """The matte gets the `Fault` bits. RGB gets how badly the first three apply, in light."""
    size = maximum(*map(abs, pixel.rgb))
    unit = scaled(pixel.rgb, 1 / clamp(size, TINY, 1 / TINY))
    counts = is_finite(pixel.original) & (size >= p.ignore_below)
    depth = -minimum(*unit)
    is_outside = counts & (depth > p.tolerance)

    def past_reach() -> tuple[Value, Value]:
        where, _ = measure(pixel.rgb, p.compress)
        has_hue = where.distance > 0
        past = select(has_hue, where.distance - where.limit, 1.0)
        return past, select(has_hue, 0.0, float(Fault.NO_HUE))

    # Most pixels lie within Rec.709, which is well inside the locus.
    is_vivid = counts & (minimum(*transform(p.to_rec709, unit)) < 0)
    unreal = when(is_vivid, lambda: past_locus(transform(p.to_xyz, unit)), 0.0)
    beyond, bits = when(is_outside, past_reach, (0.0, 0.0))
    excess = Vec3(select(is_outside, depth, 0.0), unreal, beyond)
    for fault, amount in zip((Fault.GAMUT, Fault.LOCUS, Fault.REACH), excess, strict=True):
        bits += select(amount > 0, float(fault), 0.0)
    return pixel._replace(
        rgb=each(lambda amount: saturate(amount * size), excess),
        matte=select(is_finite(pixel.original), bits, float(Fault.NON_FINITE)),
    )


@kernel(set_up_faults)
def locate_in_gamut(pixel: Pixel, p: _Faults) -> Pixel:
    """RGB gets the compressor's distance, limit and sextant."""
    where, _ = measure(pixel.rgb, p.compress)
    return pixel._replace(rgb=Vec3(where.distance, where.limit, where.sextant))
