"""What `lutbake install nuke` recorded, and running the `lutbake` that it points to."""

import json
import os
import subprocess
from functools import lru_cache
from pathlib import Path

COMMAND_VARIABLE = "LUTBAKE_COMMAND"
# Nuke points the first two at its own Python. The nodes' spaces never come from a user's config.
_WITHHELD = "PYTHONHOME", "PYTHONPATH", "OCIO"
_LIBRARY_PATHS = "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"


class Problem(Exception):
    """Its message is all that the artist needs."""


@lru_cache(maxsize=None)
def recorded():
    path = Path(__file__).with_name("installation.json")
    if not path.exists():
        raise Problem(f"{path} is missing. Run: lutbake install nuke")
    return json.loads(path.read_text("utf-8"))


def run_lutbake(*words, given=""):
    """Return its output and its warnings. `given` is its standard input."""
    environment = {
        name: value for name, value in os.environ.items() if name not in _WITHHELD + _LIBRARY_PATHS
    }
    if os.environ.get(COMMAND_VARIABLE):
        command = [os.environ[COMMAND_VARIABLE]]
    else:
        command = recorded()["command"]
        environment.update(recorded()["environment"])
    try:
        finished = subprocess.run(
            [*command, *map(str, words)],
            input=given,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            env={**environment, "PYTHONIOENCODING": "utf-8"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            check=False,
        )
    except OSError as error:
        raise Problem(
            f"Cannot run {command[0]}: {error.strerror}. Run 'lutbake install nuke' again, "
            f"or set {COMMAND_VARIABLE} to the lutbake program."
        ) from error
    # Its own messages start with its name. The rest of that stream is progress, or a crash.
    said = [line for line in finished.stderr.splitlines(True) if line.startswith("lutbake:")]
    if finished.returncode:
        problem = "".join(said) or finished.stdout + finished.stderr
        raise Problem(problem or f"lutbake stopped with status {finished.returncode}.")
    return finished.stdout, "".join(said)
