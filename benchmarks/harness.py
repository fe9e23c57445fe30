"""What every benchmark shares: timing, test pictures, and the shape of a result."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import OpenImageIO as oiio

from lutbake import Pipeline


class Figure(NamedTuple):
    work: str
    ours: str
    peer: str
    ratio: str


def best_seconds(*contenders, rounds=5):
    """The least time of each function. They take turns, so that a busy moment hits them alike."""
    best = [float("inf")] * len(contenders)
    for _ in range(rounds):
        for index, contender in enumerate(contenders):
            start = time.perf_counter()
            contender()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


# A child's peak memory starts from its parent's, so a small process of its own starts each one.
_MEASURE = """
import os, sys, time
start = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
_, status, usage = os.wait4(child, 0)
print(time.perf_counter() - start, usage.ru_maxrss)
sys.exit(status != 0)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost(*commands, rounds):
    """The best time and the largest memory of each. They take turns."""
    runs = [[] for _ in commands]
    environment = {name: value for name, value in os.environ.items() if name != "OCIO"}
    # An installed package has its bytecode, so a checkout must be allowed to keep its own.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    for _ in range(rounds):
        for command, results in zip(commands, runs, strict=True):
            words = [sys.executable, "-S", "-c", _MEASURE, *map(str, command)]
            done = subprocess.run(words, env=environment, capture_output=True, text=True)  # noqa: PLW1510
            if done.returncode:
                sys.exit(done.stderr)
            seconds, peak = done.stdout.split()
            results.append(
                (float(seconds), int(peak) / (1e6 if sys.platform == "darwin" else 976.6))
            )
    return [Cost(min(s for s, _ in each), max(m for _, m in each)) for each in runs]


def sample_image(name):
    folder = os.environ.get("LUTBAKE_TEST_IMAGES")
    if not folder:
        sys.exit("Set LUTBAKE_TEST_IMAGES to a folder of OpenEXR's sample images.")
    return Path(folder, name)


def photograph(width, height):
    """A camera frame in ACEScg, tiled to any size."""
    frame = oiio.ImageBuf(str(sample_image("Carrots.exr"))).get_pixels(oiio.FLOAT)[..., :3]
    repeats = -(-height // frame.shape[0]), -(-width // frame.shape[1]), 1
    return Pipeline("ACES2065-1", destination="ACEScg").apply(
        np.tile(frame, repeats)[:height, :width]
    )
