from functools import cache

import numpy as np
import pytest
from matplotlib.path import Path

from lutbake import LutbakeError
from lutbake.analysis.cie import pointer_gamut
from lutbake.analysis.extra import colour_science
from lutbake.analysis.geometry import area
from lutbake.analysis.model_range import COORDINATES, ModelRange
from lutbake.analysis.solid import OptimalSolid
from lutbake.cam import MODELS, model

solid_under = cache(OptimalSolid)


def gaos_range(illuminant="D65", name="ciecam16", coordinates="JM", **changes):
    solid = solid_under(illuminant)
    conditions = {"adapting_luminance": 40, "background": 20, "surround": "average", **changes}
    cam = model(name, white=solid.white, discount_illuminant=False, **conditions)
    return ModelRange(solid, cam, coordinates)


@pytest.mark.parametrize("illuminant", ["D65", "D50", "A"])
@pytest.mark.parametrize(
    ("condition", "values"),
    [
        ("surround", ("dark", "dim", "average")),
        ("adapting_luminance", (10, 50, 100)),
        ("background", (50, 20, 5)),
    ],
)
def test_the_slice_at_j_50_grows_as_gao_found(illuminant, condition, values):
    first, second, third = (
        area(gaos_range(illuminant, **{condition: v}).slice(50)) for v in values
    )
    assert first * 1.01 < second < third / 1.01


@pytest.mark.parametrize("name", MODELS)
def test_pointers_gamut_is_inside_every_models_range(name):
    span = gaos_range("C", name)
    assert span.contains(span.from_xyz(pointer_gamut()[0])).all()


@pytest.mark.parametrize("coordinates", COORDINATES)
def test_the_coordinates_are_those_of_colour_science(coordinates):
    colour, span = colour_science(), gaos_range("D65", "cam16", coordinates)
    seen = colour.XYZ_to_CAM16([30, 20, 10], span.solid.white, 40, 20)
    if coordinates == "UCS":
        wanted = colour.JMh_CAM16_to_CAM16UCS([seen.J, seen.M, seen.h])
    else:
        height, radius = (getattr(seen, name) for name in coordinates)
        wanted = colour.LCHab_to_Lab([height, radius, seen.h])
    np.testing.assert_allclose(span.from_xyz([30, 20, 10]), wanted, atol=1e-6)


@pytest.mark.parametrize("coordinates", ["JC", "QM", "UCS"])
def test_a_slice_holds_the_points_that_the_hull_contains(coordinates):
    span, ab = gaos_range(coordinates=coordinates), np.random.default_rng(0).normal(0, 50, (900, 2))
    inside = span.contains(np.insert(ab, 0, 60.0, axis=1))
    assert 0.1 < inside.mean() < 0.99
    np.testing.assert_array_equal(Path(span.slice(60)).contains_points(ab), inside)


def test_what_does_not_exist_is_refused():
    with pytest.raises(LutbakeError, match="J must lie between 0 and 100"):
        gaos_range().slice(120)
    with pytest.raises(LutbakeError, match="no uniform colour space"):
        gaos_range(name="aces2", coordinates="ucs")
    assert not gaos_range().contains([np.nan, 0, 0])
