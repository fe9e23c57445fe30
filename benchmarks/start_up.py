"""How long it takes before any pixel moves."""

import itertools
import subprocess
import sys

import PyOpenColorIO as OCIO

from benchmarks.harness import Figure, best_seconds
from lutbake import Compress, Pipeline, Render
from lutbake.spaces.config import builtin_spaces
from lutbake.spaces.views import PRESETS


def compared(work, peer, run, run_peer):
    ours, theirs = best_seconds(run, run_peer, rounds=10)
    return Figure(
        work, f"{ours * 1e3:.1f} ms", f"{theirs * 1e3:.1f} ms ({peer})", f"{theirs / ours:.2f}x"
    )


def figures():
    def python(*words):
        return lambda: subprocess.run([sys.executable, *words], capture_output=True, check=True)

    yield compared(
        "`lutbake --help`",
        "Python doing nothing",
        python("-m", "lutbake", "--help"),
        python("-c", ""),
    )

    config, frames = builtin_spaces().config, itertools.count()

    def theirs():
        config.clearProcessorCache()
        view = config.getProcessor("ACEScct", *PRESETS["rec709"], OCIO.TRANSFORM_DIR_FORWARD)
        view.getDefaultCPUProcessor()

    def build(*stages):
        Pipeline("ACEScct", *stages).apply([0.5, 0.5, 0.5])

    builds = {
        "a look seen before": lambda: build(Compress(), Render("rec709")),
        "a new threshold": lambda: build(
            Compress(threshold=0.7 + next(frames) / 1e4), Render("rec709")
        ),
        "a new peak": lambda: build(Render(peak_nits=500 + next(frames))),
    }
    for work, run in builds.items():
        yield compared(f"Build a pipeline, {work}", "OpenColorIO's view", run, theirs)
