"""The correlates that follow from lightness, colourfulness and hue."""

from itertools import pairwise
from typing import NamedTuple

from lutbake.kernel.vocabulary import Value, maximum, select, sqrt, with_sign
from lutbake.maths.cam.coordinates import as_jmh
from lutbake.maths.cam.model import Appearance
from lutbake.maths.cam.viewing import LEAST_CURVED_J, Model

# Hue angle, eccentricity and quadrature. The knot at 0 and 360 degrees is CIECAM97s's, which
# colour-science keeps for the later models too.
_UNIQUE_HUES = (
    (0.0, 0.856, 385.9),
    (20.14, 0.8, 400.0),
    (90.0, 0.7, 500.0),
    (164.25, 1.0, 600.0),
    (237.53, 1.2, 700.0),
    (360.0, 0.856, 785.9),
)


class Correlates(NamedTuple):
    J: Value  # Lightness
    C: Value  # Chroma
    h: Value  # Hue angle, in degrees
    Q: Value  # Brightness
    M: Value  # Colourfulness
    s: Value  # Saturation
    H: Value  # Hue quadrature, from 0 to 400


def hue_quadrature(h: Value) -> Value:
    H: Value = 0.0
    for (h0, e0, H0), (h1, e1, H1) in pairwise(_UNIQUE_HUES):
        past, short = (h - h0) / e0, (h1 - h) / e1
        H = select(h >= h0, H0 + (H1 - H0) * past / (past + short), H)
    return select(H < 400, H, H - 400)


def correlates(seen: Appearance, model: Model) -> Correlates:
    """Q takes the sign of J. As with Gill's chroma, s sees a J that is held above 0."""
    J, M, h = as_jmh(seen)
    held = maximum(J, LEAST_CURVED_J)
    Q, s = select(
        model.has_scale_factor > 0,
        (with_sign(sqrt(abs(J)), J) * model.Q_gain, sqrt(M / (sqrt(held) * model.Q_gain))),
        (J * model.Q_gain, M / (held * model.Q_gain)),
    )
    return Correlates(J, M * model.C_per_M, h, Q, M, 100 * s, hue_quadrature(h))
