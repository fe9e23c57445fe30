"""Sets up `.venv` if need be, and runs one task in it. It needs nothing but Python 3.11."""

import argparse
import os
import shlex
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")

# Each task's commands, as arguments to Python. Further arguments go to the last one.
TASKS = {
    "demo": [["-m", "lutbake", "demo"]],
    "test": [["-m", "lutbake.native.build"], ["-m", "pytest", "-n", "auto", "--dist", "loadfile"]],
    "lint": [["-m", "ruff", "check"], ["-m", "ruff", "format", "--check"], ["-m", "mypy"]],
    "bench": [["-m", "lutbake.native.build"], ["-m", "benchmarks"]],
}


def python(*arguments: str) -> None:
    environment = {**os.environ, "PATH": f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"}
    command = [str(PROGRAMS / "python"), *arguments]
    if status := subprocess.run(command, cwd=ROOT, env=environment, check=False).returncode:
        sys.exit(status)


def set_up(extras: str) -> None:
    """Install the checkout, unless this same `pyproject.toml` has been installed already."""
    stamp, wanted = ENVIRONMENT / f"installed{extras}", (ROOT / "pyproject.toml").read_bytes()
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    print("Installing lutbake into .venv and compiling its kernels. This takes a few minutes.")
    if not PROGRAMS.exists():
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    python("-m", "pip", "install", "--quiet", "--editable", f".{extras}")
    stamp.write_bytes(wanted)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=TASKS)
    parser.add_argument("rest", nargs=argparse.REMAINDER, help="passed on to the task")
    arguments = parser.parse_args()
    set_up("" if arguments.task == "demo" else "[dev]")
    *first, last = TASKS[arguments.task]
    for command in first:
        python(*command)
    python(*last, *arguments.rest)
    if arguments.task == "demo" and not shutil.which("lutbake"):
        activate = PROGRAMS / "activate"
        line = activate if os.name == "nt" else f". {shlex.quote(str(activate))}"
        print(f"\nFirst, to have the lutbake command in this shell:\n  {line}")


if __name__ == "__main__":
    main()
