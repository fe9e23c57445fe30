"""Bakes a pipeline into a LUT file."""

from pathlib import Path

import numpy as np

from lutbake.errors import LutbakeError
from lutbake.files import PathLike, write_text
from lutbake.pipeline import Pipeline
from lutbake.recipe import record_lines


def bake(pipeline: Pipeline, path: PathLike, *, size: int = 33) -> None:
    """Write a portable .cube."""
    if Path(path).suffix.lower() != ".cube":
        raise LutbakeError(f"Cannot write {path}: give it the extension .cube.")
    if not 2 <= size <= 129:
        raise LutbakeError(f"size must be from 2 to 129, not {size}.")
    if pipeline.input_space.is_linear:
        raise LutbakeError("A plain .cube would clip a linear source. Use --source ACEScct.")
    axis = np.linspace(0, 1, size)
    nodes = np.stack(np.meshgrid(axis, axis, axis, indexing="ij")[::-1], axis=-1).reshape(-1, 3)
    header = "".join(f"# {line}\n" for line in record_lines(pipeline))
    rows = "%.6f %.6f %.6f\n" * len(nodes) % tuple(pipeline.apply(nodes).ravel().tolist())
    write_text(path, f"{header}LUT_3D_SIZE {size}\n{rows}")
