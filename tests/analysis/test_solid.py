import numpy as np
import pytest
from scipy.optimize import linprog

from lutbake import LutbakeError
from lutbake.analysis.cie import WAVELENGTHS, pointer_gamut, spectral_power
from lutbake.analysis.extra import colour_science
from lutbake.analysis.solid import OptimalSolid

ILLUMINANTS = "D65", "A", "FL11"


def test_the_slice_at_middle_grey_has_the_known_extents():
    solid = OptimalSolid("D65")
    outline = solid.slice(18.4187)
    np.testing.assert_allclose(solid.white, (95.042, 100, 108.861), atol=5e-4)
    np.testing.assert_allclose(outline.min(axis=0), (1.196, 18.4187, 0.013), atol=5e-4)
    np.testing.assert_allclose(outline.max(axis=0), (51.199, 18.4187, 107.755), atol=5e-4)


@pytest.mark.parametrize("illuminant", ILLUMINANTS)
@pytest.mark.parametrize("Y", [1, 40, 95])
def test_slices_agree_with_the_papers_linear_programs(illuminant, Y):
    solid = OptimalSolid(illuminant)
    outline = solid.slice(Y)
    for angle in np.random.default_rng(Y).uniform(0, 2 * np.pi, 8):
        direction = np.array([np.cos(angle), 0, np.sin(angle)])
        best = linprog(-solid.bands @ direction, A_eq=[solid.bands[:, 1]], b_eq=[Y], bounds=(0, 1))
        assert (outline @ direction).max() == pytest.approx(-best.fun, abs=1e-3)


@pytest.mark.parametrize("illuminant", ILLUMINANTS)
def test_a_colour_is_inside_when_a_linear_program_finds_its_reflectance(illuminant):
    solid, random = OptimalSolid(illuminant), np.random.default_rng(1)
    surface = random.permutation(np.vstack([solid.slice(Y) for Y in (5, 50, 90)]))
    assert solid.contains(surface).all()
    near = surface[:60] + random.normal(0, 0.2, (60, 3))
    wanted = [
        linprog(np.zeros(len(solid.bands)), A_eq=solid.bands.T, b_eq=xyz, bounds=(0, 1)).success
        for xyz in near
    ]
    assert 10 < sum(wanted) < 50
    assert solid.contains(near).tolist() == wanted


def test_black_and_white_are_its_ends():
    solid = OptimalSolid()
    colours = [[0, 0, 0], solid.white, solid.white * 1.001, [np.nan, 1, 1], [np.inf, 1, 1]]
    assert solid.contains(colours).tolist() == [True, True, False, False, False]
    np.testing.assert_allclose([*solid.slice(0), *solid.slice(100)], colours[:2])
    with pytest.raises(LutbakeError, match="Y must be a number from 0 to 100"):
        solid.slice(101)


def test_pointers_gamut_is_inside():
    assert OptimalSolid("C").contains(pointer_gamut()[0]).all()


def test_a_black_body_of_2856_kelvin_is_illuminant_a():
    x, y = colour_science().CCS_ILLUMINANTS["CIE 1931 2 Degree Standard Observer"]["A"]
    white = OptimalSolid("2856K").white
    np.testing.assert_allclose(white[:2] / white.sum(), (x, y), atol=2e-4)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("380,0.5\n780,1.5\n", "utf-8"),
        ("Lamp 3\r\nnm;power\r\n380;0,5\r\n\r\n780;1,5\r\n", "utf-8-sig"),
        ('"780"\t1.5e0\r380\t.5 # dim\r', "utf-16"),
        ("Longueur d'onde (é)\n380.0, 0.5,\n780.0, 1.5,\n", "cp1252"),
    ],
)
def test_a_measured_spectrum_reads_however_it_was_saved(tmp_path, text, encoding):
    (path := tmp_path / "lamp.csv").write_bytes(text.encode(encoding))
    np.testing.assert_allclose(spectral_power(path), np.linspace(0.5, 1.5, len(WAVELENGTHS)))


@pytest.mark.parametrize(
    ("illuminant", "cause"),
    [
        ("D56", "'D5"),
        ("10K", "500 to 100000"),
        ([(500, 1), (600, 1)], "must cover 400 to 700"),
        ([(380, 0), (780, 0)], "positive power"),
        ([(380, 0), (531, 0), (532, 1), (533, 0), (780, 0)], "few wavelengths"),
        ([1, 2, 3], "rows of wavelength"),
    ],
)
def test_a_bad_illuminant_is_refused(illuminant, cause):
    with pytest.raises(LutbakeError, match=cause):
        OptimalSolid(illuminant)


@pytest.mark.parametrize("start", ["380,1\n500,x", "nm\n380,N/A", "380,1\n390,nan", "nm\n380,1,2"])
def test_a_damaged_spectrum_is_refused_by_line(tmp_path, start):
    (path := tmp_path / "lamp.csv").write_text(f"{start}\n395,1\n780,1\n")
    with pytest.raises(LutbakeError, match="line 2"):
        spectral_power(path)
