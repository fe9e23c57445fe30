"""Tastl's clip to the extended spectral locus."""

from dataclasses import dataclass

from lutbake.maths.linear import inverse
from lutbake.maths.preclip import DISPLAY_TO_ICC, preclip
from lutbake.spaces.config import Spaces
from lutbake.spaces.lift import matrix_step
from lutbake.spaces.space import Hub
from lutbake.stages.stage import Option, Plan, Stage


@dataclass(frozen=True, repr=False)
class PreClip(Stage):
    """Clip impossible colours to just outside the spectral locus, holding lightness and hue.

    Both are CIELAB's, under D50. A colour with no luminance becomes black.

    >>> from lutbake import Pipeline
    >>> Pipeline("ACEScg", PreClip()).apply([[0.5, 0.25, 0.0], [0.0, -1.0, 0.0]]).tolist()
    [[0.5, 0.25, 0.0], [0.0, 0.0, 0.0]]
    """

    label = "Pre-Clip"
    option = Option("preclip", 10)
    is_invertible = False
    is_selective = True

    def plan(self, spaces: Spaces) -> Plan:
        forward = matrix_step(DISPLAY_TO_ICC), preclip(), matrix_step(inverse(DISPLAY_TO_ICC))
        return Plan(Hub.DISPLAY, Hub.DISPLAY, forward, ())
