import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.path import Path

from lutbake import LutbakeError
from lutbake.analysis.adaptation import MATRICES, Sensors, nesting
from lutbake.analysis.extra import colour_science
from lutbake.analysis.geometry import from_chromaticity

# x, y and the response, of red, green and blue.
TABLES = {
    "cat02": [(0.7114, 0.2949, 0.6490), (-1.4758, 2.5059, 5.2920), (0.1439, 0.0568, 0.7873)],
    "hpe": [(0.8374, 0.1626, 0.4384), (2.3022, -1.3022, -2.0701), (0.1680, 0.0, 0.8320)],
}


@pytest.mark.parametrize("name", TABLES)
def test_lis_tables_1_and_2(name):
    sensors = Sensors(name)
    found = np.column_stack([sensors.primaries(), sensors.primary_responses()])
    np.testing.assert_allclose(found, TABLES[name], atol=5e-5)


def test_lis_limits_13_and_14():
    red, _, blue = Sensors("hpe").limits()
    np.testing.assert_allclose(blue, (-4 / 14, 9 / 14), atol=1e-12)
    np.testing.assert_allclose(red, (-0.4291, 0.5891), atol=5e-5)


def test_the_limits_cut_hpes_triangle_in_two_and_leave_cat02s_whole():
    hpe, cat02 = Sensors("hpe"), Sensors("cat02")
    assert [len(part) for part in hpe.non_negative("uv") + hpe.non_positive("uv")] == [4, 3]
    assert [len(part) for part in cat02.non_negative("xy") + cat02.non_positive("xy")] == [3]


@pytest.mark.parametrize("diagram", ["xy", "uv"])
@pytest.mark.parametrize("name", MATRICES)
def test_the_regions_hold_exactly_the_points_of_their_sign(name, diagram):
    sensors, points = Sensors(name), np.random.default_rng(0).uniform(-1.5, 3, (20000, 2))
    xyz = from_chromaticity(points, diagram)
    responses = sensors.responses(xyz / xyz.sum(axis=1, keepdims=True))
    for sign, region in (1, sensors.non_negative(diagram)), (-1, sensors.non_positive(diagram)):
        inside = sum((Path(part).contains_points(points) for part in region), np.zeros(len(points)))
        np.testing.assert_array_equal(inside, (sign * responses >= 0).all(axis=1))


def test_only_cat02_of_the_three_goes_negative_on_the_locus():
    np.testing.assert_allclose(Sensors("cat02").least_on_locus()[:2], (-0.018, -0.109), atol=5e-4)
    assert min(Sensors(name).least_on_locus().min() for name in ("hpe", "cat16")) >= 0


@pytest.mark.parametrize(
    ("name", "yellow_blue", "purple"),
    [("cat02", True, True), ("brill-susstrunk", False, True)]
    + [(name, False, False) for name in ("hpe", "cat16", "aces2")],
)
def test_which_matrices_have_which_problem(name, yellow_blue, purple):
    found = nesting(name)
    assert (found.yellow_blue is not None, found.purple is not None) == (yellow_blue, purple)
    assert (found.sensors_in_cones, found.locus_in_sensors) == (not yellow_blue, not purple)
    assert found.locus_in_cones


def test_the_examples_give_negative_cones_in_colour_sciences_ciecam02():
    colour, found = colour_science(), nesting("cat02")
    for problem in found.yellow_blue, found.purple:
        adapted = colour.adaptation.chromatic_adaptation_VonKries(
            problem.colour, problem.white, np.ones(3), "CAT02"
        )
        cones = colour.appearance.hunt.MATRIX_XYZ_TO_HPE @ adapted
        np.testing.assert_allclose(problem.cones, cones, atol=1e-9)
        assert cones.min() < -0.003
    assert 555 < found.yellow_blue.wavelength < 600
    assert found.yellow_blue.white[2] > 1.2
    assert found.purple.wavelength < 440


@given(st.lists(st.floats(-0.03, 0.03), min_size=9, max_size=9))
def test_a_users_matrix_that_nests_has_no_problem(changes):
    found = nesting(np.ravel(MATRICES["hpe"]) + changes)
    for problem in filter(None, [found.yellow_blue, found.purple]):
        assert not found.nests
        assert problem.cones.min() < 0


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ("cat2", "'cat02'"),
        ([1, 2, 3], "nine numbers"),
        (np.ones(9), "inverse"),
        ([np.nan] * 9, "finite"),
        (-np.eye(3), "positive response"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, cause):
    with pytest.raises(LutbakeError, match=cause):
        Sensors(matrix)
