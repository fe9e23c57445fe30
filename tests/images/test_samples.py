"""The outcome for each of OpenEXR's sample images."""

import numpy as np
import pytest

from lutbake import Compress, LutbakeWarning, Pipeline
from lutbake.images.pictures import read_picture
from tests.images.files import assert_recoloured, read_exr, read_flat, read_parts, rendered, rgb_of
from tests.support import assert_same_bits

REC709 = "Linear Rec.709 (sRGB)"
PLAIN = {
    "AllHalfValues": REC709,
    "BrightRingsNanInf": REC709,
    "CandleGlass": REC709,
    "Carrots": "ACES2065-1",
    "ColorCodedLevels": REC709,
    "Desk": REC709,
    "Rec709": REC709,
    "StillLife": REC709,
    "WideColorGamut": REC709,
    "XYZ": "CIE XYZ-D65 - Scene-referred",
    "t07": REC709,
    "t09": REC709,
}
TAGGED = {"Carrots", "WideColorGamut", "XYZ"}


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_image_is_rendered_from_its_own_space(cli, images, name):
    outcome = cli("apply", images / f"{name}.exr", "out.exr", "--render", "srgb")
    assert outcome.status == 0
    assert PLAIN[name] in outcome.out
    assert ("assumed" in outcome.err) == (name not in TAGGED)
    (before, pixels), (after, result) = read_exr(images / f"{name}.exr"), read_exr("out.exr")
    assert_recoloured(result, pixels, source=PLAIN[name])
    for key in before.keys() - {"chromaticities", "adoptedNeutral"}:
        assert repr(after[key]) == repr(before[key])


def test_rec709_and_xyz_render_alike(cli, images):
    for name in "Rec709", "XYZ":
        cli("apply", images / f"{name}.exr", f"{name}.tif", "--render", "srgb", "--type", "float")
    difference = np.abs(read_flat("Rec709.tif")[1] - read_flat("XYZ.tif")[1])
    # Both files are rounded to half. Adapting from the XYZ tag's white would give 0.02.
    assert difference.mean() < 5e-4
    assert np.percentile(difference, 99.9) < 0.01


@pytest.mark.parametrize(
    ("name", "count"), [("AllHalfValues", "2,048"), ("BrightRingsNanInf", "12")]
)
def test_non_finite_pixels_are_counted_and_kept(cli, images, name, count):
    outcome = cli("apply", images / f"{name}.exr", "out.exr", "--compress")
    before, after = (rgb_of(read_exr(path)[1]) for path in (images / f"{name}.exr", "out.exr"))
    bad = ~np.isfinite(before).all(axis=-1)
    assert f"{bad.sum():,}" == count
    assert f"{count} pixels: not finite" in outcome.err
    assert_same_bits(after[bad], before[bad])
    assert np.isfinite(after[~bad]).all()


@pytest.mark.parametrize("flags", [(), ("--unpremultiply",)])
def test_the_candle_keeps_its_glow(cli, images, flags):
    cli("apply", images / "CandleGlass.exr", "out.exr", "--render", "srgb", *flags)
    before, after = read_exr(images / "CandleGlass.exr")[1], read_exr("out.exr")[1]
    glow = (before["A"] == 0) & (rgb_of(before).max(axis=-1) > 0.02)
    assert glow.sum() > 1000
    np.testing.assert_allclose(
        rgb_of(after)[glow], rendered(rgb_of(before)[glow], REC709), 1e-3, 1e-6
    )


def test_a_png_that_its_alpha_would_hide_is_written_as_rgb(cli, images):
    flags = "--compress", "--render", "srgb"
    assert "written as RGB" in cli("apply", images / "Carrots.exr", "out.png", *flags).err
    shown = read_flat("out.png")[1]
    assert (shown.shape[2], shown.mean() > 30) == (3, True)
    cli("apply", images / "Carrots.exr", "out.tif", *flags)
    assert not read_flat("out.tif")[1][..., 3].any()


def test_a_glow_that_a_png_hides_comes_with_a_way_out(cli, images):
    words = "apply", images / "CandleGlass.exr", "out.png", "--render", "srgb"
    assert "--drop-alpha shows it" in cli(*words).err
    hidden = read_flat("out.png")[1]
    assert "--drop-alpha" not in cli(*words, "--drop-alpha").err
    np.testing.assert_array_equal(read_flat("out.png")[1], hidden[..., :3])


def test_negative_values_are_compressed_and_the_rest_keep_their_bits(cli, images):
    cli("apply", images / "WideColorGamut.exr", "out.exr", "--compress")
    before = rgb_of(read_exr(images / "WideColorGamut.exr")[1])
    wanted = Pipeline(REC709, Compress()).apply(before).astype(np.float16)
    assert 0 < (wanted != before).any(axis=-1).mean() < 1
    assert_same_bits(rgb_of(read_exr("out.exr")[1]), wanted)


def test_stereo_parts(cli, images):
    outcome = cli("apply", images / "multipart.0001.exr", "out.exr", "--render", "srgb")
    assert "Colour: rgba_right, rgba_left." in outcome.out
    pairs = zip(read_parts(images / "multipart.0001.exr"), read_parts("out.exr"), strict=True)
    for (before, pixels), (after, result) in pairs:
        assert_recoloured(result, pixels, [""] * before["name"].startswith("rgba"), REC709)
        assert {key: repr(after[key]) for key in before} == {k: repr(v) for k, v in before.items()}


def test_stereo_layers(cli, images):
    cli("apply", images / "singlepart.0001.exr", "out.exr", "--render", "srgb")
    before, (header, after) = read_exr(images / "singlepart.0001.exr")[1], read_exr("out.exr")
    assert_recoloured(after, before, ["", "left"], REC709)
    assert header["multiView"] == ["right", "left"]


def test_every_mip_level_is_rendered(cli, images):
    cli("apply", images / "ColorCodedLevels.exr", "out.exr", "--render", "srgb")
    for level in range(10):
        before = read_flat(images / "ColorCodedLevels.exr", level=level)[1]
        spec, after = read_flat("out.exr", level=level)
        assert (spec.tile_width, spec["compression"]) == (64, "pxr24")
        assert_same_bits(after, rendered(before, REC709).astype(np.float16))


def test_luminance_is_grey(cli, images):
    cli("apply", images / "Garden.exr", "out.exr", "--render", "srgb")
    grey = read_exr(images / "Garden.exr")[1]["Y"][..., None].repeat(3, axis=-1)
    header, after = read_exr("out.exr")
    assert list(after) == ["Y"]
    assert header["tiles"].xSize == 128
    assert_same_bits(after["Y"], rendered(grey, REC709)[..., 1].astype(np.float16))
    with pytest.warns(LutbakeWarning, match="assumed"):
        np.testing.assert_array_equal(read_picture(images / "Garden.exr").pixels, grey)
    tinting = "--source", REC709, "--destination", "CIE XYZ-D65 - Scene-referred"
    cli("apply", images / "Garden.exr", "out.exr", *tinting).assert_refused("luminance only")


@pytest.mark.parametrize(
    ("name", "kind"), [("Rec709_YC", "luminance-chroma"), ("Trunks-deep", "a deep image")]
)
@pytest.mark.parametrize("output", ["out.exr", "out.png"])
def test_what_cannot_be_handled_is_refused_by_name(cli, images, tmp_path, name, kind, output):
    cli("apply", images / f"{name}.exr", output, "--compress").assert_refused(name, kind)
    assert not list(tmp_path.iterdir())


def test_a_png_shows_the_display_window(cli, images):
    flags = "--source", "sRGB - Display", "--no-dither"
    assert "dropped" not in cli("apply", images / "t07.exr", "padded.png", *flags).err
    pixels = np.clip(rgb_of(read_exr(images / "t07.exr")[1]).astype(float), 0, 1)
    wanted = np.pad(np.floor(pixels * 255 + 0.5), [(40, 31), (40, 41), (0, 0)])
    np.testing.assert_array_equal(read_flat("padded.png")[1], wanted)
    assert "outside it were dropped" in cli("apply", images / "t09.exr", "empty.png", *flags).err
    np.testing.assert_array_equal(read_flat("empty.png")[1], np.zeros((300, 200, 3)))
