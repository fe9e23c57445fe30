"""The achromatic and opponent signals that every model in the CIECAM family forms."""

from typing import NamedTuple

from lutbake.kernel.vocabulary import Value
from lutbake.maths.linear import Matrix, Vec3, inverse, transform

ACHROMATIC_SUM = 3.05


class Opponent(NamedTuple):
    A: Value  # Scaled so that three equal responses give that response.
    a: Value
    b: Value


def to_opponent(response: Vec3) -> Opponent:
    # Written on differences, so that grey has a and b of exactly 0.
    red, blue = response.x - response.y, response.z - response.y
    return Opponent(
        response.y + red * (2 / ACHROMATIC_SUM) + blue * (1 / 20 / ACHROMATIC_SUM),
        red + blue * (1 / 11),
        red * (1 / 9) - blue * (2 / 9),
    )


def _rows() -> Matrix:
    units = Vec3(1.0, 0.0, 0.0), Vec3(0.0, 1.0, 0.0), Vec3(0.0, 0.0, 1.0)
    back = inverse(Matrix.of(zip(*map(to_opponent, units), strict=True)))
    return Matrix.of((1.0, row.y, row.z) for row in back)


_FROM_OPPONENT = _rows()


def from_opponent(signals: Opponent) -> Vec3:
    return transform(_FROM_OPPONENT, Vec3(*signals))
