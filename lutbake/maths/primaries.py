"""RGB gamuts given by chromaticities, and the two hubs that conversions pass through."""

from collections.abc import Callable
from typing import NamedTuple

from lutbake.kernel.idioms import bisect, clamp, wrap_degrees
from lutbake.kernel.vocabulary import Value
from lutbake.maths.linear import (
    Matrix,
    Vec3,
    diagonal,
    each,
    inverse,
    product,
    scaled,
    transform,
    transposed,
)


class Chromaticity(NamedTuple):
    x: Value
    y: Value


class Primaries(NamedTuple):
    red: Chromaticity
    green: Chromaticity
    blue: Chromaticity
    white: Chromaticity

    @classmethod
    def of(cls, *xy: float) -> "Primaries":
        """From eight numbers: x and y of red, green, blue and white."""
        return cls(*map(Chromaticity, xy[::2], xy[1::2]))


D65 = Chromaticity(0.3127, 0.3290)
D60 = Chromaticity(0.32168, 0.33767)  # The ACES white, which is close to CIE D60.
DCI_WHITE = Chromaticity(0.314, 0.351)

AP0 = Primaries.of(0.7347, 0.2653, 0.0, 1.0, 0.0001, -0.077, *D60)
AP1 = Primaries.of(0.713, 0.293, 0.165, 0.830, 0.128, 0.044, *D60)
REC709 = Primaries.of(0.64, 0.33, 0.30, 0.60, 0.15, 0.06, *D65)
P3_D65 = Primaries.of(0.68, 0.32, 0.265, 0.69, 0.15, 0.06, *D65)
REC2020 = Primaries.of(0.708, 0.292, 0.170, 0.797, 0.131, 0.046, *D65)

BRADFORD = Matrix.of(
    [(0.8951, 0.2664, -0.1614), (-0.7502, 1.7135, 0.0367), (0.0389, -0.0685, 1.0296)]
)


def _unit_sum(point: Chromaticity) -> Vec3:
    return Vec3(point.x, point.y, 1 - point.x - point.y)


def white_xyz(white: Chromaticity) -> Vec3:
    """XYZ with Y = 1."""
    return scaled(_unit_sum(white), 1 / white.y)


def rgb_to_xyz(gamut: Primaries) -> Matrix:
    """With no adaptation: RGB (1, 1, 1) gives the gamut's own white."""
    columns = transposed(Matrix.of(map(_unit_sum, gamut[:3])))
    return product(columns, diagonal(transform(inverse(columns), white_xyz(gamut.white))))


def adaptation(source_white: Vec3, target_white: Vec3, cones: Matrix = BRADFORD) -> Matrix:
    """Von Kries adaptation from XYZ to XYZ."""
    gains = each(lambda a, b: b / a, transform(cones, source_white), transform(cones, target_white))
    return product(inverse(cones), diagonal(gains), cones)


AP0_TO_AP1 = product(inverse(rgb_to_xyz(AP1)), rgb_to_xyz(AP0))
# Joins the scene hub (ACES2065-1) to the display hub (CIE XYZ under D65, 1.0 being 100 nits).
AP0_TO_XYZ_D65 = product(adaptation(white_xyz(D60), white_xyz(D65)), rgb_to_xyz(AP0))


def hexagon(position: Value) -> Vec3:
    """The most saturated edges of the unit cube: red at 0 and 6, yellow at 1, green at 2..."""
    rising = Vec3(abs(position - 3) - 1, 2 - abs(position - 2), 2 - abs(position - 4))
    return each(lambda channel: clamp(channel, 0.0, 1.0), rising)


def hexagon_at_hue(hue_of: Callable[[Vec3], Value], hue: Value, halvings: int = 28) -> Vec3:
    """The point of the hexagon that has this hue in degrees, if hue rises all the way round."""
    red = hue_of(hexagon(0.0))
    wanted = wrap_degrees(hue - red)
    low, high = bisect(
        lambda at: wrap_degrees(hue_of(hexagon(at)) - red) > wanted, 0.0, 6.0, halvings
    )
    return hexagon((low + high) / 2)
