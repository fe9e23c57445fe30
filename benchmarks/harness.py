"""What every benchmark shares: timing, test pictures, and the shape of a result."""

import os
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
