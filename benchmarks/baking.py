"""Baking ACEScct to Rec.1886 beside ociobakelut, each as a whole command."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.harness import Figure, best_seconds
from lutbake import Pipeline, Render
from lutbake.luts.verify import verify
from lutbake.spaces.views import PRESETS


def _ours(path, size, *options):
    pipeline = ["--source", "ACEScct", "--render", "rec709"]
    return [sys.executable, "-m", "lutbake", "bake", path, f"--size={size}", *pipeline, *options]


def ociobakelut_command(path, size):
    return [
        *(
            Path(sys.executable).with_name("ociobakelut"),
            "--iconfig",
            "ocio://studio-config-latest",
        ),
        *("--inputspace", "ACEScct", "--displayview", *PRESETS["rec709"]),
        *("--format", "iridas_cube", "--cubesize", str(size), path),
    ]


def _run(command):
    """Seconds, and the most memory in MiB."""
    start, quiet = time.perf_counter(), subprocess.DEVNULL
    # An installed package has its bytecode, so a checkout must be allowed to keep its own.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    with subprocess.Popen(command, stdout=quiet, stderr=quiet, env=environment) as child:
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, command)
    return time.perf_counter() - start, usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)


def figures():
    show = Pipeline("ACEScct", Render("rec709"))
    with tempfile.TemporaryDirectory() as folder:
        theirs, plain = Path(folder, "theirs.cube"), Path(folder, "plain.cube")
        ours, peer = best_seconds(
            lambda: _run(_ours(plain, 65, "--plain")),
            lambda: _run(ociobakelut_command(theirs, 65)),
            rounds=7,
        )
        yield Figure(
            "Plain 65-point bake, read back and measured",
            f"{ours:.2f} s",
            f"ociobakelut, unmeasured: {peer:.2f} s",
            f"{peer / ours:.2f}x",
        )
        for size in 33, 65:
            _run(ociobakelut_command(theirs, size))
            their_mean = verify(theirs, show).mean
            for suffix in ".cube", ".clf":
                seconds, memory = _run(_ours(path := Path(folder, "fitted" + suffix), size))
                mean = verify(path).mean
                yield Figure(
                    f"Fitted {size}-point {suffix}",
                    f"{seconds:.1f} s, {memory} MiB, mean CIEDE2000 {mean:.3f}",
                    f"ociobakelut: mean {their_mean:.3f}",
                    f"{mean / their_mean:.2f} of the error",
                )
