"""What the binaries need from a system, and the Windows one at work."""

import os
import plistlib
import re
import shutil
import struct
import subprocess

import pytest

from lutbake import Pipeline, Render
from lutbake.hosts.bundle import BINARY_NAME, universal_binary
from lutbake.native.compiler import Target, link_shared
from tests.hosts import driver
from tests.hosts.pictures import assert_matches, plate
from tests.support import program

ENTRY_POINTS = {"OfxGetNumberOfPlugins", "OfxGetPlugin"}
WINDOWS = Target("windows", "x86_64")


def output_of(name, *arguments):
    command = [program(name), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_the_linux_binary_needs_only_an_old_c_library(installed):
    _, binary = installed
    headers = output_of("objdump", "-p", binary)
    assert set(re.findall(r"NEEDED +lib(\w+)", headers)) <= {"c", "m", "pthread", "dl"}
    assert max(map(int, re.findall(r"GLIBC_2\.(\d+)", headers))) <= 17
    assert set(output_of("nm", "-D", "--defined-only", "-j", binary).split()) == ENTRY_POINTS


def test_the_bundle_has_the_standard_layout(installed):
    _, binary = installed
    bundle, contents, folder, name = binary.parts[-4:]
    assert (bundle, contents) == (f"{name}.bundle", "Contents") and folder.startswith("Linux-")
    facts = plistlib.loads((binary.parents[1] / "Info.plist").read_bytes())
    assert (facts["CFBundleExecutable"], facts["CFBundlePackageType"]) == (name, "BNDL")


def test_a_universal_binary_holds_each_slice_on_a_page_boundary():
    processors = [(0x01000007, 3), (0x0100000C, 0)]
    slices = [struct.pack("<3I", 0xFEEDFACF, *each) * 2000 for each in processors]
    joined = universal_binary(slices)
    assert joined.startswith(bytes.fromhex("cafebabe00000002"))
    for index, entry in enumerate(struct.iter_unpack(">5I", joined[8:48])):
        *processor, start, size, alignment = entry
        assert tuple(processor) == processors[index] and start % 2**alignment == 0
        assert joined[start : start + size] == slices[index]


@pytest.fixture(scope="module")
def windows_binary(tmp_path_factory):
    path = tmp_path_factory.mktemp("windows") / BINARY_NAME
    link_shared(driver.plainest_plugin_objects(WINDOWS), WINDOWS, path)
    return path


def test_the_windows_binary_needs_no_compilers_dlls(windows_binary):
    headers = output_of("objdump", "-p", windows_binary)
    needed = re.findall(r"DLL Name: (\S+)", headers)
    assert needed and all(re.match("KERNEL32|api-ms-win-crt-", name) for name in needed), needed
    exports = headers.partition("[Ordinal/Name Pointer] Table")[2].partition("\n\n")[0]
    assert set(re.findall(r"\] .*?(\w+)$", exports, re.MULTILINE)) == ENTRY_POINTS


def test_the_windows_binary_renders_under_wine(windows_binary, tmp_path, monkeypatch):
    search = f"{os.environ['PATH']}:/usr/lib/wine"
    command = [program("wine64", search), driver.build_host(WINDOWS, tmp_path / "host.exe")]
    monkeypatch.setenv("WINEPREFIX", str(tmp_path / "wine"))
    monkeypatch.setenv("WINEDEBUG", "-all")
    monkeypatch.setenv("WINEDLLOVERRIDES", "mscoree,mshtml=")  # Or it offers to fetch them.
    monkeypatch.setenv("LUTBAKE_SIMD", driver.plainest_variant(WINDOWS))
    pixels = plate(300, 512)
    try:
        with driver.Host(command, windows_binary, tmp_path) as host:
            found = host.create("DisplayRender").show(pixels)
            assert host.counts().threads_started > 1
    finally:
        subprocess.run([program("wineserver", search), "--wait"], check=False)
        shutil.rmtree(tmp_path / "wine", ignore_errors=True)  # It holds 700 MB.
    assert_matches(found, Pipeline("ACEScg", Render("srgb")).apply(pixels))
