"""What sets the five models apart. They differ in numbers alone, so they share their kernels."""

from typing import NamedTuple

from lutbake.kernel.vocabulary import Value
from lutbake.maths.aces2.model import XYZ_TO_CONES
from lutbake.maths.linear import Matrix

CAT02 = Matrix.of([(0.7328, 0.4296, -0.1624), (-0.7036, 1.6975, 0.0061), (0.0030, 0.0136, 0.9834)])
BRILL_SUSSTRUNK = Matrix.of([CAT02.x, CAT02.y, (0.0, 0.0, 1.0)])
HUNT_POINTER_ESTEVEZ = Matrix.of(
    [(0.38971, 0.68898, -0.07868), (-0.22981, 1.18340, 0.04641), (0.0, 0.0, 1.0)]
)
CAT16 = Matrix.of(
    [
        (0.401288, 0.650173, -0.051461),
        (-0.250268, 1.204414, 0.045854),
        (-0.002079, 0.048952, 0.953127),
    ]
)


class Variety(NamedTuple):
    """A switch is 0 or 1. Cone values are on the scale where white is about 100."""

    adapting_cones: Matrix  # From XYZ to where chromatic adaptation happens.
    responding_cones: Matrix  # From XYZ to where the response curve applies.
    toe: Value = 0.5  # The curve is straight below this cone value: Gill's (28).
    shoulder: Value = 1e7  # And above this one: his (31).
    has_scale_factor: Value = 1.0  # Chroma is CIECAM02's, which divides by a fourth signal.
    has_hellwig_eccentricity: Value = 0.0
    adapts_to_100: Value = 0.0  # The white adapts to cone values of 100, not to its own Y.


VARIETIES = {
    "ciecam02": Variety(CAT02, HUNT_POINTER_ESTEVEZ),
    "cam16": Variety(CAT16, CAT16),
    # CIE 248:2022 has straight extensions of its own.
    "ciecam16": Variety(CAT16, CAT16, toe=0.26, shoulder=150.0, adapts_to_100=1.0),
    "hellwig2022": Variety(CAT16, CAT16, has_scale_factor=0.0, has_hellwig_eccentricity=1.0),
    "aces2": Variety(XYZ_TO_CONES, XYZ_TO_CONES, has_scale_factor=0.0),
}
