"""Between colour spaces and the chromaticities that image files are tagged with."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lutbake.maths.primaries import AP0, AP1, P3_D65, REC709, REC2020, Primaries
from lutbake.spaces.config import Spaces, builtin_spaces
from lutbake.spaces.space import Hub, Space
from lutbake.spaces.unlisted import linear_space, xy_in, xy_name

# OpenEXR's way of saying that the channels are CIE XYZ. Its white is no white to adapt from.
XYZ_TAG = Primaries.of(1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3)
_KNOWN = {
    "ACES2065-1": AP0,
    "ACEScg": AP1,
    "Linear Rec.709 (sRGB)": REC709,
    "Linear P3-D65": P3_D65,
    "Linear Rec.2020": REC2020,
    "CIE XYZ-D65 - Scene-referred": XYZ_TAG,
}
# Files round their chromaticities, often to four places.
_TOLERANCE = 2e-4


def primaries_of_matrix(to_xyz: NDArray[np.float64]) -> Primaries:
    points = np.vstack([to_xyz.T, to_xyz.sum(axis=1)])
    xy = points[:, :2] / points.sum(axis=1, keepdims=True)
    return Primaries.of(*np.round(xy, 12).ravel().tolist())


def _same_gamut(a: Space, b: Space) -> bool:
    return np.allclose(a.gamut_matrix(Hub.SCENE), b.gamut_matrix(Hub.SCENE), 0, _TOLERANCE)


def chromaticities_of(space: Space) -> tuple[float, ...]:
    """x and y of red, green, blue and white, whatever the space's curve.

    A config does not say what white a space had before adaptation, so an uncommon one gets the
    chromaticities that mean the same colours under D65.
    """
    known = (xy for name, xy in _KNOWN.items() if _same_gamut(space, builtin_spaces().find(name)))
    gamut = xy_in(space.name) or next(known, None)
    return tuple(np.ravel(gamut or primaries_of_matrix(space.gamut_matrix(Hub.DISPLAY))).tolist())


def linear_space_name(xy: Sequence[float], spaces: Spaces) -> str:
    """A name for the linear space with these eight chromaticities, which `spaces` can find."""
    for name, known in _KNOWN.items():
        if np.allclose(xy, np.ravel(known), 0, _TOLERANCE):
            return name
    tagged = linear_space(Primaries.of(*map(float, xy)))
    for name in builtin_spaces().names():
        if name.startswith("Linear ") and _same_gamut(tagged, spaces.find(name)):
            return name
    return xy_name(Primaries.of(*xy))
