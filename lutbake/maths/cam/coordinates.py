"""Three ways to write an appearance as three numbers: JMh, Jab and Luo's uniform colour space."""

import math

from lutbake.kernel.idioms import DEGREES_PER_RADIAN, hue_degrees
from lutbake.kernel.vocabulary import Value, cos, exp2, log2, maximum, minimum, named, select, sin
from lutbake.maths.cam.model import LARGEST_VALUE, Appearance, HueVector, bounded, polar
from lutbake.maths.linear import Vec3

# Luo, Cui and Li (2006). CAM16-UCS has the same constants.
_C1, _C2 = 0.007, 0.0228
# Their J' has a pole below 0 and an asymptote above, so outside 0 to this J it follows a tangent.
_UCS_SHOULDER = 1000.0
_UCS_GAIN = 1 + 100 * _C1
_UCS_TOP = _UCS_GAIN * _UCS_SHOULDER / (1 + _C1 * _UCS_SHOULDER)
_UCS_TOP_SLOPE = _UCS_GAIN / (1 + _C1 * _UCS_SHOULDER) ** 2


def hue_vector(degrees: Value) -> HueVector:
    radians = bounded(degrees) / DEGREES_PER_RADIAN
    return HueVector(cos(radians), sin(radians))


def as_jmh(seen: Appearance) -> Vec3:
    """Hue is in [0, 360)."""
    h = hue_degrees(*seen.hue)
    return Vec3(seen.J, seen.M, select(h < 360, h, 0.0))


def of_jmh(jmh: Vec3) -> Appearance:
    return Appearance(jmh.x, jmh.y, hue_vector(jmh.z))


def as_jab(seen: Appearance, C_per_M: Value) -> Vec3:
    C = seen.M * C_per_M
    return Vec3(seen.J, C * seen.hue.cos, C * seen.hue.sin)


def of_jab(jab: Vec3, C_per_M: Value) -> Appearance:
    C, hue = polar(bounded(jab.y), bounded(jab.z))
    return Appearance(jab.x, C / C_per_M, hue)


@named
def as_ucs(seen: Appearance) -> Vec3:
    held = minimum(seen.J, _UCS_SHOULDER)
    J = _UCS_GAIN * held / (1 + _C1 * maximum(held, 0.0)) + (seen.J - held) * _UCS_TOP_SLOPE
    M = log2(1 + _C2 * seen.M) * (math.log(2) / _C2)
    return Vec3(J, M * seen.hue.cos, M * seen.hue.sin)


@named
def of_ucs(ucs: Vec3) -> Appearance:
    lightness = bounded(ucs.x)
    held = minimum(lightness, _UCS_TOP)
    J = held / (_UCS_GAIN - _C1 * maximum(held, 0.0)) + (lightness - held) / _UCS_TOP_SLOPE
    radius, hue = polar(bounded(ucs.y), bounded(ucs.z))
    doublings = minimum(radius * (_C2 / math.log(2)), math.log2(LARGEST_VALUE))
    return Appearance(J, (exp2(doublings) - 1) / _C2, hue)
