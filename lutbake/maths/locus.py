"""The outline of the real colours: the spectral locus of the CIE 1931 observer."""

import math
from itertools import pairwise

from lutbake.kernel.vocabulary import Value, maximum
from lutbake.maths.linear import Vec3, cross, dot

# x and y by wavelength in nm, at enough corners to stay within 0.0005 of the locus's convex hull.
# Holding these few spares a check the seconds that loading the full CIE tables takes.
LOCUS_CORNERS = {
    360: (0.1756, 0.0053), 420: (0.1714, 0.0051), 459: (0.1455, 0.0281), 466: (0.1335, 0.0427),
    471: (0.1215, 0.0626), 476: (0.1063, 0.0945), 481: (0.0871, 0.1443), 485: (0.0687, 0.2007),
    488: (0.0547, 0.2541), 491: (0.0408, 0.3170), 494: (0.0275, 0.3879), 497: (0.0163, 0.4630),
    500: (0.0082, 0.5384), 502: (0.0049, 0.5871), 504: (0.0036, 0.6330), 506: (0.0046, 0.6759),
    508: (0.0080, 0.7153), 510: (0.0139, 0.7502), 511: (0.0178, 0.7656), 512: (0.0222, 0.7796),
    513: (0.0273, 0.7921), 514: (0.0328, 0.8029), 515: (0.0389, 0.8120), 516: (0.0453, 0.8194),
    517: (0.0522, 0.8252), 518: (0.0593, 0.8294), 519: (0.0667, 0.8323), 520: (0.0743, 0.8338),
    521: (0.0821, 0.8341), 523: (0.0979, 0.8316), 525: (0.1142, 0.8262), 528: (0.1387, 0.8148),
    532: (0.1702, 0.7965), 537: (0.2077, 0.7711), 543: (0.2514, 0.7366), 550: (0.3016, 0.6923),
    561: (0.3802, 0.6175), 700: (0.7347, 0.2653),
}  # fmt: skip
# In xy. It covers the corners' error, and primaries that lie on the locus but for their rounding.
LOCUS_MARGIN = 0.001


def _outward_normal(start: tuple[float, float], end: tuple[float, float]) -> Vec3:
    """Its product with (x, y, z) is the distance past the side's margin."""
    a, b = (Vec3(x, y, 1 - x - y) for x, y in (start, end))
    return Vec3(*(part / math.dist(start, end) - LOCUS_MARGIN for part in cross(a, b)))


_CORNERS = list(LOCUS_CORNERS.values())
_NORMALS = [_outward_normal(*side) for side in pairwise([*_CORNERS, _CORNERS[0]])]


def past_locus(xyz: Vec3) -> Value:
    """X + Y + Z times the distance in xy beyond the locus. Real colours give 0 or less."""
    return maximum(*(dot(normal, xyz) for normal in _NORMALS))
