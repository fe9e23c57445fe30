import pytest

from tests.images.files import write_exr

REPAIR = "--source", "ACEScg", "--compress", "--threshold", "0.6"


@pytest.mark.parametrize("name", ["a.exr", "a.dpx", "a.tif", "a.png", "a.jpg"])
def test_an_image_serves_as_its_recipe(cli, tmp_path, name):
    cli("apply", write_exr("in.exr"), name, *REPAIR)
    assert cli("apply", name, "flags.exr", *REPAIR, "--inverse").status == 0
    undone = cli("apply", name, "own.exr", "--recipe", name, "--inverse")
    assert "was made with" not in undone.err
    assert (tmp_path / "own.exr").read_bytes() == (tmp_path / "flags.exr").read_bytes()


def test_an_image_with_no_recipe_says_so(cli):
    cli("apply", write_exr("in.exr"), "a.exr", "--recipe", "in.exr").assert_refused("no recipe")


def test_undoing_with_other_settings_gets_a_warning(cli):
    cli("apply", write_exr("in.exr"), "a.exr", *REPAIR)
    assert "with threshold = 0.6," in cli("apply", "a.exr", "b.exr", "--compress", "--inverse").err
    assert not cli("apply", "a.exr", "b.exr", "--compress").err
    assert not cli("apply", "a.exr", "b.exr", "--aces13-compress", "--inverse").err
