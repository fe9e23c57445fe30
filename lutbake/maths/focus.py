"""Shaw's compression lines in a JM hue slice, and where they meet a gamut's hull.

A line is `J = crossing + slope M`. It is level at black, at the focus and at peak white. Every
point on it gives the same line, which is what makes compression along it invertible.
"""

from typing import NamedTuple

from lutbake.kernel.idioms import safe_divide
from lutbake.kernel.vocabulary import Value, maximum, named, power, select, sqrt


class Focus(NamedTuple):
    J: Value
    gain: Value  # The larger, the more level the lines.
    J_max: Value


class Line(NamedTuple):
    crossing: Value
    slope: Value


@named
def axis_crossing(J: Value, M: Value, focus: Focus) -> Value:
    """Where the line through (M, J) meets the J axis: section 3, with its roots corrected."""
    a = M * (1 / (focus.gain * focus.J))
    w = a * focus.J
    below = J < focus.J
    b = select(below, 1 - w, 1 + w + a * focus.J_max)
    c = select(below, J, J + w * focus.J_max)
    root = sqrt(maximum(b * b + 4 * select(below, a, -a) * c, 0.0))
    return safe_divide(2 * c, b + root)


def line_through(J: Value, M: Value, focus: Focus) -> Line:
    crossing = axis_crossing(J, M, focus)
    lever = select(crossing < focus.J, crossing, focus.J_max - crossing)
    return Line(crossing, lever * (crossing - focus.J) * (1 / (focus.gain * focus.J)))


@named
def hull_crossing(
    line: Line, cusp_line: Value, cusp_J: Value, cusp_M: Value, inverse_gamma: Value
) -> Value:
    """M where a line meets a power law from black to a cusp, whose crossing is `cusp_line`."""
    shifted = cusp_line * power(line.crossing / cusp_line, inverse_gamma)
    return shifted * cusp_M / (cusp_J - line.slope * cusp_M)


def upper_hull_crossing(
    line: Line, cusp_line: Value, cusp_J: Value, cusp_M: Value, inverse_gamma: Value, J_max: Value
) -> Value:
    """The same from white down to the cusp."""
    flipped = Line(J_max - line.crossing, -line.slope)
    return hull_crossing(flipped, J_max - cusp_line, J_max - cusp_J, cusp_M, inverse_gamma)
