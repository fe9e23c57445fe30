"""Install the OpenFX plugin or the Nuke package, or remove one.

lutbake install ofx     the nodes, for Nuke, Resolve, Fusion, Flame and Natron
lutbake install nuke    Nuke's menu, viewer processes and export commands
"""

import argparse
from pathlib import Path

from lutbake.errors import match_name
from lutbake.hosts import install

_PARTS = {
    "ofx": (install.usual_ofx_folder, install.install_ofx, install.uninstall_ofx),
    "nuke": (install.usual_nuke_folder, install.install_nuke, install.uninstall_nuke),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    usual = ", ".join(f"{folder()} for {name}" for name, (folder, _, _) in _PARTS.items())
    parser.add_argument("part", metavar="ofx|nuke", help="What to install.")
    parser.add_argument("--to", metavar="DIR", help=f"By default {usual}.".replace("%", "%%"))
    parser.add_argument("--uninstall", action="store_true", help="Remove it from that folder.")


def run(arguments: argparse.Namespace) -> int:
    usual_folder, add, remove = _PARTS[match_name("part", arguments.part, _PARTS)]
    folder = Path(arguments.to).expanduser().absolute() if arguments.to else usual_folder()
    report = remove(folder) if arguments.uninstall else add(folder)
    for path in report.files:
        print("Removed" if arguments.uninstall else "Wrote", path)
    if not report.files:
        print(f"Nothing of lutbake's is in {folder}.")
    if report.advice:
        print("\nNext:", *(f"{i}. {line}" for i, line in enumerate(report.advice, 1)), sep="\n  ")
    return 0
