"""`check` beside `apply`, the optimal colours beside linear programs, and the time of each plot."""

import subprocess
import sys
import tempfile
from functools import partial

import numpy as np
from scipy.optimize import linprog

from benchmarks.harness import Figure, best_seconds, photograph
from lutbake import Pipeline, Render, bake
from lutbake.analysis.solid import OptimalSolid
from lutbake.images.pictures import write_picture

PLOTS = (
    "chromaticity plate.exr --source ACEScg --compress",
    "hue-slice --render srgb",
    "tonescale --render srgb",
    "lut-error show.cube",
    "solid",
    "slices",
    "triangles",
    "invertibility",
)


def _process(folder, line):
    words = sys.executable, "-m", "lutbake", *line.split()
    return partial(subprocess.run, words, cwd=folder, check=True, capture_output=True)


def _check_beside_apply(folder, name, work):
    ours, peer = best_seconds(
        _process(folder, f"check {name} --source ACEScg"),
        _process(folder, f"apply {name} out.exr --source ACEScg --compress"),
        rounds=3,
    )
    return Figure(work, f"{ours:.2f} s", f"`apply --compress` {peer:.2f} s", f"{peer / ours:.1f}x")


def _slice_beside_linear_programs():
    solid, angles = OptimalSolid(), np.radians(np.arange(0, 360, 2))

    def programs():
        for angle in angles:
            gains = solid.bands @ [np.cos(angle), 0, np.sin(angle)]
            linprog(-gains, A_eq=[solid.bands[:, 1]], b_eq=[18.4187], bounds=(0, 1))

    ours, peer = best_seconds(partial(solid.slice, 18.4187), programs, rounds=2)
    return Figure(
        "One slice of the optimal colour solid",
        f"{ours * 1000:.0f} ms",
        f"{len(angles)} linear programs in SciPy {peer * 1000:.0f} ms",
        f"{peer / ours:.0f}x",
    )


def figures():
    with tempfile.TemporaryDirectory() as folder:
        plate = photograph(3840, 2160)
        vivid = plate - 0.4 * plate.mean(axis=-1, keepdims=True) - plate.min(axis=-1, keepdims=True)
        write_picture(f"{folder}/plate.exr", plate, "ACEScg")
        write_picture(f"{folder}/vivid.exr", vivid, "ACEScg")
        yield _check_beside_apply(folder, "plate.exr", "`check` on a UHD frame, whole process")
        yield _check_beside_apply(folder, "vivid.exr", "The same, with every pixel out of gamut")
        yield _slice_beside_linear_programs()
        bake(Pipeline("ACEScct", Render("rec709")), f"{folder}/show.cube", fit=False)
        lines = [*(f"plot {plot} out.png" for plot in PLOTS), "icc out.icc --device srgb"]
        for line in lines:
            (seconds,) = best_seconds(_process(folder, line), rounds=1)
            verb = " ".join(line.replace("out.icc ", "").split()[:2])
            yield Figure(f"`{verb}`, whole process", f"{seconds:.1f} s", "", "")
