from pathlib import Path

import pytest

from lutbake.hosts import install


def files_in(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize(("part", "variable"), [("ofx", "OFX_PLUGIN_PATH"), ("nuke", "NUKE_PATH")])
def test_it_says_what_it_wrote_and_removes_just_that(cli, tmp_path, monkeypatch, part, variable):
    folder = tmp_path / "new" / "plug ins"
    outcome = cli("install", part, "--to", folder)
    written = files_in(folder)
    assert outcome.status == 0 and variable in outcome.out and "Restart" in outcome.out
    assert outcome.out.count("Wrote") == len(written) > 1
    assert all(f"Wrote {path}\n" in outcome.out for path in written)

    monkeypatch.setenv(variable, str(folder))
    assert variable not in cli("install", part, "--to", folder).out
    assert files_in(folder) == written

    (folder / "mine.gizmo").write_text("mine")
    assert cli("install", part, "--to", folder, "--uninstall").out.count("Removed") == len(written)
    assert list(folder.iterdir()) == [folder / "mine.gizmo"]
    assert "Nothing" in cli("install", part, "--to", folder, "--uninstall").out


def test_a_users_own_start_up_files_are_never_touched(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (folder := tmp_path / ".nuke").mkdir()
    (folder / "init.py").write_bytes(b'# caf\xe9\r\n# nuke.pluginAddPath("./lutbake-nuke")')
    (folder / "menu.py").write_text("mine")
    own = files_in(folder)
    outcome = cli("install", "nuke")
    assert 'nuke.pluginAddPath("./lutbake-nuke")' in outcome.out and "NUKE_PATH" not in outcome.out
    (cache := folder / "lutbake-nuke" / "lutbake_nuke" / "__pycache__").mkdir()
    (cache / "graph.cpython-37.pyc").touch()
    cli("install", "nuke", "--uninstall")
    assert files_in(folder) == own and not (folder / "lutbake-nuke").exists()

    (folder / "init.py").write_text("nuke.pluginAddPath('lutbake-nuke')")
    assert "Add this line" not in cli("install", "nuke").out
    assert "Remove the line" in cli("install", "nuke", "--uninstall").out
    assert (folder / "init.py").exists()


def test_a_strangers_folder_of_our_name_is_left_alone(cli, tmp_path):
    (tmp_path / "lutbake-nuke").mkdir()
    (tmp_path / "lutbake-nuke" / "menu.py").write_text("mine")
    own = files_in(tmp_path)
    cli("install", "nuke", "--to", ".").assert_refused("did not write")
    cli("install", "nuke", "--to", ".", "--uninstall")
    assert files_in(tmp_path) == own


def test_mistakes_get_one_message(cli, tmp_path, monkeypatch):
    cli("install", "ofxx").assert_refused("'ofx'")
    (tmp_path / "file").touch()
    cli("install", "nuke", "--to", "file").assert_refused("Cannot write", "--to")

    def forbidden(*_, **__):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "mkdir", forbidden)
    cli("install", "nuke", "--to", "system").assert_refused("administrator")


@pytest.mark.parametrize(
    ("platform", "folder"),
    [("linux", "/usr/OFX"), ("darwin", "/Library/OFX"), ("win32", "D:/Common/OFX")],
)
def test_the_default_is_the_standards_folder(monkeypatch, platform, folder):
    monkeypatch.setenv("COMMONPROGRAMFILES", "D:/Common")
    monkeypatch.setattr(install.sys, "platform", platform)
    assert install.usual_ofx_folder() == Path(folder, "Plugins")
