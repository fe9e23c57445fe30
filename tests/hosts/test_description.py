"""What the binary tells a host, and what saved scripts rely on."""

import hashlib
import json
from pathlib import Path

import pytest

from lutbake.hosts.controls import pinned_entries
from lutbake.hosts.nodes import NODES
from lutbake.settings import Choice, Number
from tests.hosts.driver import Host

# By node and control: its default, and for a menu how many entries it had and their digest.
RELEASED = json.loads(Path(__file__).with_name("released_controls.json").read_text())


@pytest.fixture
def host(installed, tmp_path):
    with Host([installed[0]], installed[1], tmp_path) as running:
        yield running


def digest(entries):
    return hashlib.sha256("\n".join(entries).encode()).hexdigest()[:12]


def stored_form(described, entry_count=None):
    entries = described["OfxParamPropChoiceOption"][:entry_count]
    return described["OfxParamPropDefault"] + ([len(entries), digest(entries)] if entries else [])


@pytest.mark.parametrize("name", NODES)
def test_controls_are_described_as_the_stage_declares_them(host, name):
    described = host.create(name).described
    assert described["Controls"]["OfxParamPropPageChild"][0] == "input_space"
    assert described["Mask"]["OfxImageClipPropOptional"] == [1]
    for label in "OfxPropLabel", "OfxPropShortLabel", "OfxPropLongLabel":
        assert described[""][label] == [NODES[name].title]
    assert ("invert" in described) == NODES[name].stage_type.is_invertible
    for setting in NODES[name].stage_type.settings():
        if isinstance(setting.kind, Number):
            said = described[setting.name]
            assert said["OfxPropLabel"] + said["OfxParamPropHint"] == [setting.label, setting.hint]
            assert said["OfxParamPropMin"] == [setting.kind.low]
            assert said["OfxParamPropMax"] == [setting.kind.high]
    for control in NODES[name].controls.values():
        if not isinstance(control.kind, Number):
            assert described[control.name]["OfxParamPropAnimates"] == [control.name != "matte"]


@pytest.mark.parametrize("name", NODES)
def test_no_text_holds_a_character_that_breaks_a_host(host, name):
    """Nuke writes them into an XML cache unescaped, and some hosts use them as formats."""
    for properties in host.create(name).described.values():
        for values in properties.values():
            assert not set("<&%") & set("".join(map(str, values))), values


@pytest.mark.parametrize("name", RELEASED)
def test_saved_scripts_keep_their_meaning(host, name):
    """A script holds no value that was the default, and may hold a menu's index or its text."""
    described = host.create(name).described
    assert [f"org.lutbake.{name.lower()}", "1"] in host.plugins
    for control, stored in RELEASED[name].items():
        assert stored_form(described[control], *stored[1:2]) == stored, control


@pytest.mark.parametrize("name", NODES)
def test_everything_that_scripts_can_store_is_pinned(host, name):
    for field in NODES[name].fields:
        if field.selector and isinstance(field.selector.kind, Choice):
            pinned = pinned_entries(name, field.setting.name)
            assert list(field.selector.options) == pinned, "Append the new ones to menus.toml."
    described = host.create(name).described
    now = {control: stored_form(described[control]) for control in NODES[name].controls}
    assert now == RELEASED.get(name), "Add what is new to released_controls.json."
