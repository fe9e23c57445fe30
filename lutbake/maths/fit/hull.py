"""The target gamut and the reach within one hue slice. Section numbers are from Shaw's paper."""

from typing import NamedTuple

from lutbake.kernel.idioms import clamp, lerp, safe_divide
from lutbake.kernel.vocabulary import Value, log2, maximum, minimum, named, power, select
from lutbake.maths.focus import Focus, Line, axis_crossing, hull_crossing, line_through

# The hull comes to a point at black and at white. Blunting both keeps distances finite, and leaves
# every grey alone, even one below black or above the peak.
_LEAST_CROSSING = 0.05
_LEAST_EDGE = 0.1
# Far from the axis, steep lines crowd against black and white. They would carry shadow noise up to
# mid grey, and float32 could not tell them apart. So each turns level at an elbow. At either end,
# that is at this share of the M where the crowding starts, and it moves out quickly from there.
_ELBOW_SHARE = 0.3
_ELBOW_PER_J = 8.0
# A line as steep as a hull never meets it, so it counts as this share of the hull's slope.
_STEEPEST = 0.9
# The reach is measured at J_max and at this share of it, and has its own gamma between the two.
# Lower down it takes the target's, as in the paper, so that their ratio settles.
REACH_PROBE = 0.4


class Aim(NamedTuple):
    """What decides the compression lines at every hue."""

    J_max: Value
    J_grey: Value
    blend: Value
    gain: Value


class Cusp(NamedTuple):
    J: Value
    M: Value


class Slice(NamedTuple):
    cusp_J: Value
    cusp_M: Value
    lower_inverse_gamma: Value
    upper_inverse_gamma: Value
    reach_inverse_gamma: Value
    reach_M: Value  # At J_max. 0 if the limit is a constant.


class Side(NamedTuple):
    """A line and the cusp, measured from black, or from white if the line passes above the cusp."""

    line: Line
    cusp_line: Value
    cusp_J: Value
    cusp_M: Value


def focus_at(cusp_J: Value, aim: Aim) -> Focus:
    return Focus(lerp(cusp_J, aim.J_grey, aim.blend), aim.gain, aim.J_max)


def _elbows(J: Value, focus: Focus) -> tuple[Value, Value]:
    """The M of an elbow at this J, as measured from black and from white."""
    at_black = _ELBOW_SHARE * focus.gain
    at_white = at_black * focus.J / (focus.J_max - focus.J)
    return at_black + _ELBOW_PER_J * J, at_white + _ELBOW_PER_J * (focus.J_max - J)


def line_for(J: Value, M: Value, focus: Focus) -> Line:
    """The line through any colour. Below black or above the peak, it is the level one there."""
    held = clamp(J, 0.0, focus.J_max)
    return line_through(held, minimum(M, *_elbows(held, focus)), focus)


def J_along(line: Line, M: Value, focus: Focus) -> Value:
    lower, upper = _elbows(line.crossing, focus)
    tilt = _ELBOW_PER_J * line.slope
    elbow = minimum(lower / maximum(1 - tilt, 1e-20), upper / maximum(1 + tilt, 1e-20))
    return line.crossing + line.slope * minimum(M, elbow)


def _not_too_steep(line: Line, J: Value, M: Value) -> Line:
    return line._replace(slope=minimum(line.slope, _STEEPEST * J / maximum(M, _LEAST_EDGE)))


def _side(line: Line, cusp: Cusp, focus: Focus) -> tuple[Side, Value]:
    cusp_line, top = axis_crossing(cusp.J, cusp.M, focus), focus.J_max
    is_upper = line.crossing > cusp_line
    side = select(
        is_upper,
        Side(Line(top - line.crossing, -line.slope), top - cusp_line, top - cusp.J, cusp.M),
        Side(line, cusp_line, cusp.J, cusp.M),
    )
    return side._replace(line=_not_too_steep(side.line, side.cusp_J, cusp.M)), is_upper


@named
def edge_and_reach_along(line: Line, focus: Focus, at: Slice) -> tuple[Value, Value]:
    """M where a line leaves the target (section 5), and where it leaves the reach (section 6)."""
    line = line._replace(crossing=maximum(line.crossing, _LEAST_CROSSING))
    side, is_upper = _side(line, Cusp(at.cusp_J, at.cusp_M), focus)
    edge = hull_crossing(*side, select(is_upper, at.upper_inverse_gamma, at.lower_inverse_gamma))
    top = focus.J_max
    reach_line = _not_too_steep(line, top, at.reach_M)
    reach = hull_crossing(reach_line, top, top, at.reach_M, at.reach_inverse_gamma)
    depth = minimum(line.crossing / (REACH_PROBE * top), 1.0)
    settling = power(depth, at.lower_inverse_gamma - at.reach_inverse_gamma)
    return maximum(edge, _LEAST_EDGE), reach * settling


def inverse_gamma_through(J: Value, M: Value, cusp: Cusp, focus: Focus) -> Value:
    """The 1/gamma with which the hull passes through a colour."""
    side, _ = _side(line_for(J, M, focus), cusp, focus)
    share = safe_divide(M, hull_crossing(*side, 0.0))
    height = clamp(side.line.crossing / side.cusp_line, 1e-6, 0.999)
    return log2(maximum(share, 1e-6)) / log2(height)
