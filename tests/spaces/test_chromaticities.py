import numpy as np
import pytest

from lutbake import LutbakeError, Pipeline
from lutbake.spaces.chromaticities import chromaticities_of, linear_space_name
from lutbake.spaces.config import builtin_spaces
from tests.support import assert_within, scene_colours, through_ocio

SPACES = builtin_spaces()
LINEAR = [name for name in SPACES.names() if SPACES.find(name).encoding == "scene-linear"]
REC709 = (0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329)


@pytest.mark.parametrize("name", LINEAR)
def test_a_tag_names_the_space_that_it_was_written_for(name):
    stored = np.float32(chromaticities_of(SPACES.find(name))).tolist()
    assert linear_space_name(stored, SPACES) == name


def test_published_chromaticities():
    assert chromaticities_of(SPACES.find("sRGB - Display")) == REC709
    assert chromaticities_of(SPACES.find("ACEScct"))[:2] == (0.713, 0.293)
    xyz = linear_space_name((1, 0, 0, 1, 0, 0, 0.33333334, 0.33333334), SPACES)
    assert xyz == "CIE XYZ-D65 - Scene-referred"


def test_spelled_out_chromaticities_agree_with_the_config():
    pixels = scene_colours(100)
    spelled = Pipeline(f"linear XY {' '.join(map(str, REC709))}", destination="ACEScg")
    wanted = through_ocio(pixels, "Linear Rec.709 (sRGB)", "ACEScg")
    assert_within(spelled.apply(pixels), wanted, 1e-6)


def test_unlisted_chromaticities_survive_a_round_trip():
    xy = (0.7347, 0.2653, 0.1596, 0.8404, 0.0366, 0.0001, 0.3457, 0.3585)
    assert chromaticities_of(SPACES.find(linear_space_name(xy, SPACES))) == xy


@pytest.mark.parametrize("numbers", ["1 2 3", "a " * 8, "0 " * 8, "nan " * 8, "0.3 " * 8])
def test_bad_chromaticities_are_refused(numbers):
    with pytest.raises(LutbakeError, match=r"eight numbers|do not form a gamut"):
        Pipeline(f"Linear xy {numbers}")
