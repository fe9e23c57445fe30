"""Hue and saturation in the low-light limit of the ACES 2 model, where exposure drops out."""

import math
from typing import NamedTuple

from lutbake.kernel.idioms import DEGREES_PER_RADIAN, clamp, hypot, safe_divide
from lutbake.kernel.vocabulary import Value, atan2, cos, maximum, minimum, named, power, sin
from lutbake.maths.linear import Matrix, Vec3, each, scaled, transform_keeping_grey
from lutbake.maths.opponent import Opponent, from_opponent, to_opponent
from lutbake.maths.response import RESPONSE_EXPONENT

# Below the toe the response follows its tangent, so that it has a finite slope through zero.
_TOE = 0.03
_TOE_RESPONSE = _TOE**RESPONSE_EXPONENT
_TOE_SLOPE = RESPONSE_EXPONENT * _TOE_RESPONSE / _TOE
# With a largest cone value below this share of the largest channel, there is no chromaticity.
LEAST_CONE = 1e-12


class Direction(NamedTuple):
    """A direction in (A, a, b)."""

    saturation: Value  # The angle from the grey axis, in radians.
    hue_cos: Value
    hue_sin: Value


@named
def toed_response(u: Value) -> Value:
    """For a share of the largest cone value, so at most 1."""
    above = maximum(u, _TOE)
    return power(minimum(above, 1.0), RESPONSE_EXPONENT) + (u - above) * _TOE_SLOPE


@named
def toed_response_inverse(r: Value) -> Value:
    above = maximum(r, _TOE_RESPONSE)
    return power(minimum(above, 1.0), 1 / RESPONSE_EXPONENT) + (r - above) / _TOE_SLOPE


def _over_largest(values: Vec3) -> Vec3:
    return scaled(values, 1 / maximum(*values, LEAST_CONE))


@named
def to_direction(cones: Vec3) -> Direction:
    A, a, b = to_opponent(each(toed_response, _over_largest(cones)))
    radius = hypot(a, b)
    scale = safe_divide(1.0, radius)
    return Direction(atan2(radius, A), a * scale, b * scale)


@named
def from_direction(direction: Direction, from_cones: Matrix) -> Vec3:
    """RGB at the exposure where the largest cone value is 1."""
    saturation = clamp(direction.saturation, 0.0, math.pi)
    A, radius = cos(saturation), sin(saturation)
    response = from_opponent(Opponent(A, radius * direction.hue_cos, radius * direction.hue_sin))
    return transform_keeping_grey(from_cones, each(toed_response_inverse, _over_largest(response)))


def hue_of(direction: Direction) -> Value:
    """Degrees from -180 to 180."""
    return atan2(direction.hue_sin, direction.hue_cos) * DEGREES_PER_RADIAN
