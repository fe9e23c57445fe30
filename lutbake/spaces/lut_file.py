"""Reads a LUT or CDL file of any format as a list of OpenColorIO transforms."""

import html
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import PyOpenColorIO as OCIO

from lutbake.errors import LutbakeError
from lutbake.files import PathLike
from lutbake.spaces.config import OCIO_ERRORS, one_line
from lutbake.spaces.cube_reader import Cube, cube_transform, read_cube
from lutbake.spaces.lut_images import IMAGE_SUFFIXES, read_lut_image

INTERPOLATIONS = {"tetrahedral": OCIO.INTERP_TETRAHEDRAL, "trilinear": OCIO.INTERP_LINEAR}
# Room for the largest cube with 120 characters in each row.
LARGEST_FILE_BYTES = 256 << 20

_ENDS = 1 << 16


@dataclass(frozen=True)
class LutFile:
    format: str
    transforms: list[Any]
    comments: list[str]
    cube: Cube | None = None  # The header, if it is a .cube.

    @property
    def tables(self) -> list[Any]:
        """Its 3D LUTs."""
        return [op for op in self.transforms if isinstance(op, OCIO.Lut3DTransform)]

    @property
    def size(self) -> int | None:
        """The points along each edge of its largest 3D LUT."""
        return max((table.getGridSize() for table in self.tables), default=None)

    @property
    def interpolation(self) -> str:
        """As a CLF or CTF states it, where the default is trilinear. Other formats cannot."""
        is_trilinear = self.format in {"clf", "ctf"} and any(
            table.getInterpolation() != OCIO.INTERP_TETRAHEDRAL for table in self.tables
        )
        return "trilinear" if is_trilinear else "tetrahedral"

    def group(self, interpolation: str | None = None) -> Any:
        for table in self.tables if interpolation or self.format not in {"clf", "ctf"} else ():
            table.setInterpolation(INTERPOLATIONS[interpolation or self.interpolation])
        return OCIO.GroupTransform(self.transforms)


def _has_endless_metadata(path: Path) -> bool:
    """OpenColorIO tries its .csp reader on any file, and that never returns from this fault."""
    with path.open("rb") as file:
        start = re.match(rb"\s*CSPLUTV100.*?BEGIN METADATA", file.read(_ENDS), re.I | re.DOTALL)
        file.seek(start.end() if start else 0)
        return bool(start) and not re.search(rb"\n[ \t]*END METADATA", file.read(), re.I)


def read_with_ocio(path: Path, cdl_id: str = "") -> list[Any]:
    """An error's message continues a sentence that names the file."""
    if _has_endless_metadata(path):
        raise LutbakeError("it is a .csp whose BEGIN METADATA has no END METADATA.")
    # It would otherwise remember an earlier file of this name.
    OCIO.ClearAllCaches()
    try:
        transform = OCIO.FileTransform(str(path.absolute()), cccId=cdl_id)
        # With no variables in the context, a $ in the path stands for itself.
        processor = OCIO.Config.CreateRaw().getProcessor(
            OCIO.Context(), transform, OCIO.TRANSFORM_DIR_FORWARD
        )
        return list(processor.createGroupTransform())
    except (*OCIO_ERRORS, UnicodeError, TypeError) as error:
        reason = one_line(error).rpartition("failed with:")[2].strip()
        raise LutbakeError(reason.encode("ascii", "replace").decode()[:400]) from error


def _has_nan(op: Any) -> bool:
    """OpenColorIO may take such a table for an identity. One of half floats has entries for NaN."""
    is_even_curve = isinstance(op, OCIO.Lut1DTransform) and not op.getInputHalfDomain()
    is_table = is_even_curve or isinstance(op, OCIO.Lut3DTransform)
    return is_table and bool(np.isnan(op.getData()).any())


def _text_at_ends(path: Path) -> list[str]:
    """Each format keeps its comments in its own way, but at the start or at the end."""
    with path.open("rb") as file:
        text = file.read(_ENDS)
        if file.seek(max(file.tell(), path.stat().st_size - _ENDS)) > _ENDS:
            text += b"\n"
        text += file.read()
    lines = re.split(r"[\r\n]+|</?Description>", text.decode("utf-8", "replace"))
    return list(map(html.unescape, lines))


def _read(path: Path, cdl_id: str) -> LutFile:
    if not path.is_file():
        raise LutbakeError("it is not a file." if path.exists() else "it does not exist.")
    if not 0 < (size := path.stat().st_size) <= LARGEST_FILE_BYTES:
        limit = f"it is over the limit of {LARGEST_FILE_BYTES >> 20} MiB."
        raise LutbakeError(limit if size else "it is empty.")
    suffix = path.suffix.lower()
    if suffix == ".cube":
        cube = read_cube(path)
        is_resolves = any("RANGE" in word for word in cube.keywords) or cube.size(1) * cube.size(3)
        return LutFile(
            "resolve-cube" if is_resolves else "cube", cube.transforms(), cube.comments, cube
        )
    if suffix in IMAGE_SUFFIXES:
        layout, nodes, description = read_lut_image(path)
        return LutFile(layout, [cube_transform(nodes)], description.splitlines())
    if suffix in {".icc", ".icm", ".pf"} and b"A2B0" in path.read_bytes()[:_ENDS]:
        raise LutbakeError("it is an ICC profile with tables, which OpenColorIO would skip.")
    known = {extension for _, extension in OCIO.FileTransform.getFormats()}
    if suffix[1:] not in known:
        suffixes = sorted({f".{extension}" for extension in known} | {*IMAGE_SUFFIXES})
        raise LutbakeError(f"its extension is not one of {', '.join(suffixes)}.")
    transforms = read_with_ocio(path, cdl_id)
    if any(map(_has_nan, transforms)):
        raise LutbakeError("one of its tables holds a NaN.")
    return LutFile(suffix[1:], transforms, _text_at_ends(path))


def read_lut(path: PathLike, cdl_id: str = "") -> LutFile:
    """`cdl_id` picks a correction from a .ccc or .cdl file that has several."""
    if not isinstance(path, str | os.PathLike):
        raise LutbakeError(f"path must be the path of a LUT, not {path!r}.")
    try:
        return _read(Path(path), cdl_id)
    except OSError as error:
        raise LutbakeError(f"Cannot read {path}: {error.strerror or error}.") from error
    except LutbakeError as error:
        raise LutbakeError(f"Cannot read {path}: {error}") from error
