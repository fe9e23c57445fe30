"""Three-vectors and 3x3 matrices."""

from collections.abc import Callable
from typing import Any, NamedTuple

from lutbake.kernel.steps import Vec3 as Vec3
from lutbake.kernel.vocabulary import Table, Value


class Matrix(NamedTuple):
    """Three rows."""

    x: Vec3
    y: Vec3
    z: Vec3

    @classmethod
    def of(cls, rows: Any) -> "Matrix":
        return cls(*(Vec3(*row) for row in rows))


ONES = Vec3(1.0, 1.0, 1.0)
ZEROS = Vec3(0.0, 0.0, 0.0)


def matrix_at(index: Value, matrices: Table) -> Matrix:
    entries = matrices.row(index)
    return Matrix.of(entries[start : start + 3] for start in (0, 3, 6))


def each(function: Callable[..., Value], *vectors: Vec3) -> Vec3:
    return Vec3(*map(function, *vectors))


def scaled(vector: Vec3, factor: Value) -> Vec3:
    return each(lambda channel: channel * factor, vector)


def dot(a: Vec3, b: Vec3) -> Value:
    return a.x * b.x + a.y * b.y + a.z * b.z


def cross(a: Vec3, b: Vec3) -> Vec3:
    return Vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)


def transform(matrix: Matrix, vector: Vec3) -> Vec3:
    return Vec3(*(dot(row, vector) for row in matrix))


def transform_keeping_grey(matrix: Matrix, vector: Vec3) -> Vec3:
    """For a matrix whose rows sum to 1. Grey stays exactly grey, even in float32."""
    first, last = vector.x - vector.y, vector.z - vector.y
    return Vec3(*(vector.y + row.x * first + row.z * last for row in matrix))


def transposed(matrix: Matrix) -> Matrix:
    return Matrix.of(zip(*matrix, strict=True))


def product(after: Matrix, *before: Matrix) -> Matrix:
    for matrix in before:
        after = Matrix.of(transform(transposed(matrix), row) for row in after)
    return after


def diagonal(gains: Vec3) -> Matrix:
    return Matrix.of([(gains.x, 0.0, 0.0), (0.0, gains.y, 0.0), (0.0, 0.0, gains.z)])


def inverse(matrix: Matrix) -> Matrix:
    columns = cross(matrix.y, matrix.z), cross(matrix.z, matrix.x), cross(matrix.x, matrix.y)
    return transposed(Matrix.of(scaled(c, 1 / dot(matrix.x, columns[0])) for c in columns))


def with_unit_rows(matrix: Matrix) -> Matrix:
    """Scale each row so that (1, 1, 1) maps to itself."""
    return Matrix.of(scaled(row, 1 / dot(row, ONES)) for row in matrix)


IDENTITY = diagonal(ONES)
