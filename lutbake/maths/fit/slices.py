"""Set-up: the cusp, the gammas of the hull and the reach, tabulated over hue."""

from typing import NamedTuple

from lutbake.kernel.idioms import DEGREES_PER_RADIAN, clamp, first_past, lerp
from lutbake.kernel.vocabulary import Table, Value, atan2, log2, loop, maximum, minimum, select
from lutbake.maths.cam.coordinates import hue_vector
from lutbake.maths.cam.model import (
    Appearance,
    HueVector,
    into_model,
    opponent_signals,
    out_of_model,
)
from lutbake.maths.cam.viewing import Model
from lutbake.maths.fit.hull import REACH_PROBE, Aim, Cusp, Slice, focus_at, inverse_gamma_through
from lutbake.maths.hue_table import HueTable, tabulate_by_hue
from lutbake.maths.linear import Matrix, Vec3, each, inverse, matrix_at, scaled, transform
from lutbake.maths.primaries import hexagon, hexagon_at_hue

# A ring is the cube's hexagon, with its channels running between these shares of the peak. Each
# side of the hull passes through one. A deeper upper ring would leave fewer colours above the peak,
# but would grey the pastels.
_LOWER_RING, _UPPER_RING = (0.0, 0.15), (0.6, 1.0)
# Where a model's hue doubles back, a ring can be met at the wrong place. These bound the harm.
_FROM_BLACK, _FROM_WHITE = (0.2, 1.0), (0.2, 5.0)


class Survey(NamedTuple):
    """What the slices are measured from."""

    model: Model  # It takes the target's RGB.
    peak: Value
    aim: Aim
    target_to_ap0: Matrix
    reach_to_ap0: Table  # A gamut's matrix per row.


def _hue(rgb: Vec3, model: Model) -> Value:
    _, a, b = opponent_signals(rgb, model)
    return atan2(b, a) * DEGREES_PER_RADIAN


def _on_ring(ends: tuple[float, float], hue: Value, halvings: int, survey: Survey) -> Cusp:
    def ring(rgb: Vec3) -> Vec3:
        return each(lambda channel: survey.peak * lerp(*ends, channel), rgb)

    point = hexagon_at_hue(lambda rgb: _hue(ring(rgb), survey.model), hue, halvings)
    return Cusp(*into_model(ring(point), survey.model)[:2])


def _reach_M(J: Value, hue: HueVector, survey: Survey) -> Value:
    """Where a level line has left every gamut of the reach."""

    def is_outside(share: Value) -> Value:
        rgb = out_of_model(Appearance(J, share * J, hue), survey.model)
        ap0 = transform(survey.target_to_ap0, rgb)

        def deepest(index: Value, depth: Value) -> Value:
            into_gamut = inverse(matrix_at(index, survey.reach_to_ap0))
            return maximum(depth, minimum(*transform(into_gamut, ap0)))

        return loop(survey.reach_to_ap0.rows, deepest, -1.0) < 0

    return first_past(is_outside, 0.5, 16, 16) * J


def _slice(hue: Value, survey: Survey) -> Slice:
    cusp = _on_ring((0.0, 1.0), hue, 24, survey)
    focus = focus_at(cusp.J, survey.aim)

    def through(ring: tuple[float, float]) -> Value:
        return inverse_gamma_through(*_on_ring(ring, hue, 16, survey), cusp, focus)

    top = _reach_M(focus.J_max, hue_vector(hue), survey)
    low = _reach_M(focus.J_max * REACH_PROBE, hue_vector(hue), survey)
    return Slice(
        cusp_J=cusp.J,
        cusp_M=cusp.M,
        lower_inverse_gamma=clamp(through(_LOWER_RING), *_FROM_BLACK),
        upper_inverse_gamma=clamp(through(_UPPER_RING), *_FROM_WHITE),
        reach_inverse_gamma=clamp(log2(low / top) / log2(REACH_PROBE), *_FROM_BLACK),
        reach_M=select(survey.reach_to_ap0.rows > 0, top, 0.0),
    )


def set_up_slices(survey: Survey) -> HueTable:
    """Each row is a `Slice`."""
    corners = [_hue(scaled(hexagon(corner), survey.peak), survey.model) for corner in range(6)]
    return tabulate_by_hue(corners, lambda hue: _slice(hue, survey))
