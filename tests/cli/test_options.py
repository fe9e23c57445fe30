import os
import subprocess
import sys
from pathlib import Path

import pytest

from lutbake import Aces13Compress, Compress, Look, LutbakeError, Pipeline, Render
from lutbake.cli.main import Parser, verb_summaries
from lutbake.cli.pipeline_options import add_pipeline_options, pipeline_from
from lutbake.stages.stage import all_stages
from tests.images.files import write_exr


def parsed(*words):
    parser = Parser(prog="lutbake test")
    add_pipeline_options(parser)
    return pipeline_from(parser.parse_all(words))


@pytest.mark.parametrize(
    ("words", "stages"),
    [
        ("--render srgb --compress", [Compress(), Render("srgb")]),
        ("--compress --power 2 --trim-blue=0.5", [Compress(power=2, trim_blue=0.5)]),
        ("--compress --reach 1.5 --compress-invert", [Compress(reach=1.5, invert=True)]),
        ("--compress --reach lin_ap0,cameras", [Compress(reach=["lin_ap0", "cameras"])]),
        (
            "--aces13-compress --power 2 --limits 1.2,1.3,1.4",
            [Aces13Compress((1.2, 1.3, 1.4), power=2)],
        ),
        ("--compress --aces13-compress --aces13-mix 0.5", [Compress(), Aces13Compress(mix=0.5)]),
        ("--offset -0.01,0,-1e-3", [Look(offset=(-0.01, 0, -1e-3))]),
        ("--peak-nits 600 --gamut rec2020", [Render(peak_nits=600, gamut="rec2020")]),
    ],
)
def test_flags_build_the_same_stages_as_python(words, stages):
    assert parsed("--source", "ACEScg", *words.split()) == Pipeline("ACEScg", *stages)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--compress", "Give --source"),
        ("--source ACEScg --threshold 0.8", "--threshold needs --compress"),
        ("--source ACEScg --compress --threshold high", "--threshold must be a number from 0 to"),
        ("--source ACEScg --peak-nits 0", "--peak-nits must be a number from 50 to 10000"),
        ("--source ACEScg --render rec790", "Did you mean 'rec709'"),
        ("--source ACEScg --compres", "Did you mean '--compress'"),
        ("--source ACEScg --compress --aces13-compress --power 2", "--compress-power or --aces13-"),
        ("--recipe look.toml --compress", "cannot go with it"),
        ("--source ACEScg --slope 1.1 1 -0.9", "Join numbers with commas"),
        ("--source ARRI LogC4", "'LogC4'. Put quotes around"),
        ("--source ACEScg --render Output", "Choose from: srgb, rec709"),
        ("--source ACEScg -compress", "Did you mean '--compress'"),
        ("--source logc3", r"Did you mean 'ARRI LogC3 \(EI800\)'"),
        ("--source", "expected one argument"),
    ],
)
def test_mistakes_are_named(words, message):
    with pytest.raises(LutbakeError, match=message):
        parsed(*words.split())


@pytest.mark.parametrize("path", ["look.toml", "look.glsl"])
def test_a_saved_recipe_stands_for_its_flags(cli, path):
    words = "--source", "ACEScct", "--compress", "--render", "hlg"
    assert cli("shader", "look.glsl", *words, "--save-recipe", "look.toml").status == 0
    look = parsed(*words)
    assert parsed("--recipe", path) == look
    assert parsed("--recipe", path, "--inverse") == look.inverse()
    assert parsed("--recipe", path, "--source", "ACEScg") == look.replace(source="ACEScg")


@pytest.mark.parametrize("name", ["look.cube", "look.clf", "look.tif", "look.exr"])
def test_a_lut_serves_as_its_recipe(cli, name):
    words = "--source", "ACEScct", "--compress", "--threshold", "0.6"
    assert cli("bake", name, "--size", "4", *words).status == 0
    assert parsed("--recipe", name) == parsed(*words)


def test_a_failed_command_leaves_no_recipe(cli):
    cli("bake", "look.lut", "--source", "ACEScct", "--save-recipe", "a.toml").assert_refused("lut")
    assert not os.listdir()


@pytest.mark.parametrize(("name", "cause"), [("in.exr", ".toml"), ("no/a.toml", "does not exist")])
def test_a_recipe_that_cannot_be_saved_stops_the_work_and_replaces_no_plate(cli, name, cause):
    plate = Path(write_exr("in.exr")).read_bytes()
    cli("apply", "in.exr", "out.exr", "--compress", "--save-recipe", name).assert_refused(cause)
    assert os.listdir() == ["in.exr"]
    assert Path("in.exr").read_bytes() == plate


def test_help_takes_a_verb(cli, capfd):
    with pytest.raises(SystemExit, match="0"):
        cli("help", "list")
    assert "usage: lutbake list" in capfd.readouterr().out


@pytest.mark.parametrize("verb", verb_summaries())
def test_every_verb_has_help(verb, cli, capfd):
    assert verb in cli("--help").out
    with pytest.raises(SystemExit, match="0"):
        cli(verb, "--help")
    assert f"usage: lutbake {verb}" in capfd.readouterr().out


def test_the_first_help_imports_no_large_library():
    script = (
        "import sys, lutbake.cli.main as m; m.main(['--help']); sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_list_shows_what_can_be_named(cli):
    listing = cli("list").out
    for name in "pq-2020-4000", "ARRI LogC4", "D60-in-XYZ-E", "(in use)", *all_stages():
        assert name in listing
    assert "ARRI" not in cli("list", "presets").out


def test_mistyped_verbs_and_topics(cli):
    cli("lsit").assert_refused("Did you mean 'list'")
    cli("list", "space").assert_refused("Did you mean 'spaces'")
