"""Prints a table of numbers several times faster than `%f` does, and in no locale."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Larger values are written as this, which keeps every digit within 64 bits.
LARGEST_PRINTED = 1e10
_ROWS_AT_ONCE = 8192


def _printed(table: NDArray[Any], places: int) -> bytes:
    values = np.clip(table.astype(float).ravel(), -LARGEST_PRINTED, LARGEST_PRINTED)
    rest = np.rint(np.abs(values) * 10.0**places).astype(np.int64)
    digits = max(len(str(rest.max())), places + 1)
    # Each number has a column for its sign, its digits, its point and a space. 0 marks a gap.
    text = np.zeros((len(values), digits + 3), np.uint8)
    text[:, 0] = ((values < 0) & (rest > 0)) * ord("-")
    text[:, -2 - places] = ord(".") if places else 0
    for place in range(digits):
        higher = rest // 10
        digit = rest - higher * 10 + ord("0")
        text[:, -2 - place - (place >= places)] = digit * (rest > 0) if place > places else digit
        rest = higher
    text[:, -1] = ord(" ")
    text[table.shape[1] - 1 :: table.shape[1], -1] = ord("\n")
    return text.tobytes().replace(b"\0", b"")


def decimal_rows(table: NDArray[Any], places: int) -> bytes:
    """
    >>> decimal_rows(np.array([[-0.25, 12.0], [-1e-9, 0.999]]), 2)
    b'-0.25 12.00\\n0.00 1.00\\n'
    """
    starts = range(0, len(table), _ROWS_AT_ONCE)
    return b"".join(_printed(table[start : start + _ROWS_AT_ONCE], places) for start in starts)
