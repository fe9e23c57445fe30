"""Kernels for matrices and ranges."""

from typing import NamedTuple

from lutbake.kernel.idioms import clamp
from lutbake.kernel.steps import Pixel, kernel
from lutbake.kernel.vocabulary import LARGEST, Value
from lutbake.maths.linear import ZEROS, Matrix, Vec3, each, scaled

# Sums are formed this much smaller, so that they saturate and never reach infinity minus infinity.
_HEADROOM = 4096.0


class Affine(NamedTuple):
    matrix: Matrix
    offset: Vec3 = ZEROS


@kernel()
def matrix(pixel: Pixel, affine: Affine) -> Pixel:
    small = scaled(pixel.rgb, 1 / _HEADROOM)

    def channel(row: Vec3, offset: Value) -> Value:
        total = offset * (1 / _HEADROOM) + row.x * small.x + row.y * small.y + row.z * small.z
        return clamp(total, -LARGEST / _HEADROOM, LARGEST / _HEADROOM) * _HEADROOM

    return pixel._replace(rgb=Vec3(*map(channel, affine.matrix, affine.offset)))


class Range(NamedTuple):
    scale: Value = 1.0
    offset: Value = 0.0
    low: Value = -LARGEST
    high: Value = LARGEST


@kernel()
def scale_and_clamp(pixel: Pixel, span: Range) -> Pixel:
    rgb = each(lambda x: clamp(x * span.scale + span.offset, span.low, span.high), pixel.rgb)
    return pixel._replace(rgb=rgb)
