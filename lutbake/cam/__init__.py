"""Colour appearance models that accept any input, in float64.

>>> model("ciecam02", "icc").to_jab([20, -5, 110]).round(5).tolist()
[-18.18493, 8.39245, -29.31687]
"""

from lutbake.cam.conditions import CONDITIONS, SURROUNDS, WHITES, Conditions
from lutbake.cam.models import MODELS, AppearanceModel, model
from lutbake.maths.cam.correlates import Correlates

__all__ = [
    "CONDITIONS",
    "MODELS",
    "SURROUNDS",
    "WHITES",
    "AppearanceModel",
    "Conditions",
    "Correlates",
    "model",
]
