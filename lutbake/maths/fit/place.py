"""Where a colour lies on its compression line, and the colours at other places on that line."""

from typing import NamedTuple

from lutbake.kernel.idioms import DEGREES_PER_RADIAN, clamp
from lutbake.kernel.vocabulary import Table, Value, atan2, maximum, when
from lutbake.maths.cam.model import Appearance, into_model, out_of_model
from lutbake.maths.cam.viewing import Model
from lutbake.maths.fit.hull import Aim, J_along, Slice, edge_and_reach_along, focus_at, line_for
from lutbake.maths.fit.swell import SHADOWS_END, swell_at
from lutbake.maths.focus import Focus, Line
from lutbake.maths.hue_table import HueTable, locate, row_at_hue
from lutbake.maths.linear import Vec3


class Geometry(NamedTuple):
    model: Model  # It takes the target's RGB.
    aim: Aim
    least_limit: Value
    slices: HueTable
    swells: Table


class Place(NamedTuple):
    """Distance and limit are in units of `edge`, the M at which the line leaves the target."""

    seen: Appearance
    focus: Focus
    line: Line
    edge: Value
    distance: Value
    limit: Value


def place_of(rgb: Vec3, geometry: Geometry) -> Place:
    seen, slices = into_model(rgb, geometry.model), geometry.slices
    sextant, through = locate(atan2(seen.hue.sin, seen.hue.cos) * DEGREES_PER_RADIAN, slices)
    at = Slice(*row_at_hue(sextant, through, slices))
    focus = focus_at(at.cusp_J, geometry.aim)
    line = line_for(seen.J, seen.M, focus)
    edge, reach = edge_and_reach_along(line, focus, at)
    limit = maximum(reach / edge, geometry.least_limit)
    edge = edge * when(
        line.crossing < SHADOWS_END,
        lambda: swell_at(sextant + through, line.crossing, geometry.swells),
        1.0,
    )
    return Place(seen, focus, line, edge, seen.M / edge, limit)


def colour_at(distance: Value, place: Place, geometry: Geometry) -> Vec3:
    """Below black and above the peak, a colour keeps its J."""
    J, _, hue = place.seen
    M = distance * place.edge
    moved_J = J_along(place.line, M, place.focus) + (J - clamp(J, 0.0, place.focus.J_max))
    return out_of_model(Appearance(moved_J, M, hue), geometry.model)
