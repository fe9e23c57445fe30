"""A wheel built from this checkout, run from a folder that is not the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import PyOpenColorIO as OCIO
import pytest

from lutbake import Compress, Pipeline, Render
from lutbake.images.pictures import read_picture
from tests.support import through_ocio

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    (wheel,) = folder.glob("*.whl")
    assert not wheel.name.endswith("any.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")

    def python(*words):
        environment = {**os.environ, "PYTHONPATH": str(folder / "site")}
        command = [sys.executable, *map(str, words)]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)  # noqa: PLW1510
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert python("-c", "import lutbake; print(lutbake.__file__)").startswith(str(folder))
    return folder, lambda *words: python("-m", "lutbake", *words)


def test_it_renders_a_camera_frame(installed, images):
    folder, lutbake = installed
    options = "--source", "ACES2065-1", "--compress", "--render", "srgb"
    lutbake("apply", images / "Carrots.exr", "out.png", *options)
    look = Pipeline("ACES2065-1", Compress(), Render("srgb"))
    wanted = look.apply(read_picture(images / "Carrots.exr").pixels[..., :3])
    np.testing.assert_allclose(read_picture(folder / "out.png").pixels, wanted, atol=1.01 / 255)


def test_it_bakes_a_cube_that_opencolorio_loads(installed):
    folder, lutbake = installed
    lutbake("bake", "show.cube", "--source", "ACEScct", "--compress", "--render", "rec709")
    signals = np.random.default_rng(0).uniform(0.3, 0.5, (1000, 3))
    wanted = Pipeline("ACEScct", Compress(), Render("rec709")).apply(signals)
    baked = through_ocio(signals, OCIO.FileTransform(str(folder / "show.cube")))
    assert np.abs(baked - wanted).mean() < 0.003


def test_it_carries_the_viewer_the_plugin_and_the_nuke_package(installed, images):
    folder, lutbake = installed
    lutbake("view", images / "Carrots.exr", "--render", "srgb")
    lutbake("install", "ofx", "--to", "ofx")
    lutbake("install", "nuke", "--to", "nuke")
    for pattern in "*.html", "ofx/*.ofx.bundle/Contents/*/*.ofx", "nuke/*/menu.py":
        assert list(folder.glob(pattern)), pattern
