import numpy as np
import PyOpenColorIO as OCIO
from PIL import Image

from lutbake import Compress, Pipeline, Render
from lutbake.demo import demo_scene
from tests.support import through_ocio


def test_the_demo_needs_no_input_and_its_advice_works(cli, tmp_path):
    assert cli("demo", "new/démo folder").status == 0
    folder = tmp_path / "new" / "démo folder"
    before, after = np.array_split(np.asarray(Image.open(folder / "before-after.png"), int), 2, 1)
    assert np.abs(before[60:, 12:-6] - after[60:, 6:-12]).mean() > 2

    greys = np.linspace(0.1, 0.8, 30).repeat(3).reshape(-1, 3)
    baked = through_ocio(greys, OCIO.FileTransform(str(folder / "show.cube")))
    np.testing.assert_allclose(baked, Pipeline("ACEScct", Render("rec709")).apply(greys), atol=0.01)

    outcome = cli("apply", folder / "lights.exr", "repaired.png", "--compress", "--render", "srgb")
    assert outcome.status == 0
    assert "warning" not in outcome.err


def test_the_scene_is_out_of_gamut_until_it_is_repaired():
    scene = demo_scene(200)
    assert np.mean(scene.min(axis=-1) < 0) > 0.2
    assert Pipeline("ACEScg", Compress()).apply(scene).min() >= 0


def test_a_file_in_the_folders_place_is_kept(cli, tmp_path):
    (tmp_path / "taken").write_text("mine")
    cli("demo", "taken").assert_refused("Cannot make the folder taken")
    assert (tmp_path / "taken").read_text() == "mine"
