"""The formats that a LUT can be written in."""

import hashlib
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import PyOpenColorIO as OCIO

from lutbake.errors import LutbakeError
from lutbake.luts.chain import Chain, Planes
from lutbake.luts.frames import Frame, Room
from lutbake.luts.lower import lowered
from lutbake.luts.rows import decimal_rows
from lutbake.spaces.cube_reader import LARGEST_CUBE, cube_transform
from lutbake.spaces.lift import callout
from lutbake.spaces.lut_file import INTERPOLATIONS
from lutbake.spaces.lut_images import IMAGE_SUFFIXES, Nodes, write_lut_image

ALL_SIZES = range(2, LARGEST_CUBE + 1)


@dataclass(frozen=True)
class Baked:
    nodes: Nodes  # Indexed by red, green, blue and channel.
    frame: Frame
    interpolation: str
    header: list[str]  # Inert text.

    def transform(self) -> Any:
        """The cube alone."""
        cube = cube_transform(self.nodes)
        cube.setInterpolation(INTERPOLATIONS[self.interpolation])
        return cube

    def apply(self, colours: Planes) -> Planes:
        cube = callout(self.transform(), "the cube")
        return Chain((*self.frame.before, cube, *self.frame.after))(colours)

    def comments(self, start: str = "# ") -> bytes:
        return "".join(f"{start}{line}\n" for line in self.header).encode()

    def rows(self, *, red_fastest: bool) -> Iterator[bytes]:
        """A slice of the cube at a time, which stays in the cache."""
        nodes = self.nodes.swapaxes(0, 2) if red_fastest else self.nodes
        # Linear light needs its small values, and a signal is within a 16-bit code at 6 places.
        places = 8 if nodes.max() > 2 else 6
        return (decimal_rows(square.reshape(-1, 3), places) for square in nodes)


def _write_cube(path: Path, baked: Baked) -> None:
    keywords, curve = f"LUT_3D_SIZE {len(baked.nodes)}\n", b""
    if (table := baked.frame.table) is not None:
        low, high = table[[0, -1], 0]
        keywords = (
            f"LUT_1D_SIZE {len(table)}\nLUT_1D_INPUT_RANGE {low:.8f} {high:.8f}\n"
            f"{keywords}LUT_3D_INPUT_RANGE 0.0 1.0\n"
        )
        curve = decimal_rows(table[:, [1, 1, 1]], 8)
    with path.open("wb") as file:
        file.write(baked.comments() + keywords.encode() + curve)
        file.writelines(baked.rows(red_fastest=True))


def _write_csp(path: Path, baked: Baked) -> None:
    table = np.array([[0.0, 0.0], [1.0, 1.0]]) if baked.frame.table is None else baked.frame.table
    # Its points may be uneven, so keep them all near 0, and fewer and fewer farther out.
    zero, offsets = np.abs(table[:, 0]).argmin(), np.geomspace(1, 2 * len(table), 700).astype(int)
    kept = table[np.unique(np.clip(zero + np.r_[-offsets, 0, offsets], 0, len(table) - 1))]
    prelut = f"{len(kept)}\n".encode() + decimal_rows(kept.T, 8)
    size, rows = len(baked.nodes), b"".join(baked.rows(red_fastest=True))
    path.write_bytes(
        b"CSPLUTV100\n3D\n\nBEGIN METADATA\n%sEND METADATA\n\n%s\n%d %d %d\n%s"
        % (baked.comments(""), prelut * 3, size, size, size, rows)
    )


def _write_3dl(path: Path, baked: Baked) -> None:
    codes, size = np.rint(baked.nodes.reshape(-1, 3) * 4095), len(baked.nodes)
    if codes.max() < 2048:
        raise LutbakeError(
            "This LUT is too dark for a .3dl, whose readers would take its 12-bit values for "
            "10-bit ones. Write a .cube or a .clf."
        )
    input_bits = math.log2(size - 1)
    mesh = b"3DMESH\nMesh %d 12\n" % input_bits if size > 17 and input_bits.is_integer() else b""
    inputs = decimal_rows(np.linspace(0, 1023, size)[None], 0)
    path.write_bytes(baked.comments() + mesh + inputs + decimal_rows(codes, 0))


def _write_spi3d(path: Path, baked: Baked) -> None:
    size = len(baked.nodes)
    indices = decimal_rows(np.indices((size,) * 3).reshape(3, -1).T, 0).splitlines()
    values = b"".join(baked.rows(red_fastest=False)).splitlines()
    rows = map(b" ".join, zip(indices, values, strict=True))
    # The format has no comments, but its readers stop at the end of the table.
    lines = [b"SPILUT 1.0", b"3 3", b"%d %d %d" % (size, size, size), *rows, baked.comments()]
    path.write_bytes(b"\n".join(lines))


def _write_process_list(ocio_name: str) -> Callable[[Path, Baked], None]:
    def write(path: Path, baked: Baked) -> None:
        frame, cube = baked.frame, baked.transform()
        group = OCIO.GroupTransform([*lowered(frame.before), cube, *lowered(frame.after)])
        metadata = group.getFormatMetadata()
        digest = hashlib.sha256(baked.comments() + baked.nodes.tobytes()).hexdigest()
        metadata.setID(f"lutbake-{digest[:32]}")
        for line in baked.header:
            metadata.addChildElement("Description", line)
        text = group.write(ocio_name, OCIO.Config.CreateRaw())
        # OpenColorIO names the later SMPTE namespace, which CLF 3's schema does not take.
        smpte, clf3 = "http://www.smpte-ra.org/ns/2136-1/2024", "urn:AMPAS:CLF:v3.0"
        path.write_bytes(text.replace(f'xmlns="{smpte}"', f'xmlns="{clf3}"', 1).encode())

    return write


def _write_image(layout: str) -> Callable[[Path, Baked], None]:
    return lambda path, baked: write_lut_image(path, baked.nodes, layout, "\n".join(baked.header))


@dataclass(frozen=True)
class Format:
    suffixes: tuple[str, ...]
    write: Callable[[Path, Baked], None]
    room: Room = Room.NOTHING
    sizes: Sequence[int] = ALL_SIZES
    usual_size: int = 33


FORMATS = {
    "cube": Format((".cube",), _write_cube, Room.TABLE),
    "clf": Format((".clf",), _write_process_list("Academy/ASC Common LUT Format"), Room.STEPS),
    "ctf": Format((".ctf",), _write_process_list("Color Transform Format"), Room.STEPS),
    "csp": Format((".csp",), _write_csp, Room.TABLE),
    # A first row of fewer than 4 numbers would be read as a node.
    "3dl": Format((".3dl",), _write_3dl, sizes=ALL_SIZES[2:]),
    "spi3d": Format((".spi3d",), _write_spi3d),
    "hald": Format(
        IMAGE_SUFFIXES, _write_image("hald"), sizes=[n * n for n in range(2, 12)], usual_size=64
    ),
    "strip": Format(IMAGE_SUFFIXES, _write_image("strip"), usual_size=32),
}
# These hold whole numbers, and so nothing outside 0 to 1.
INTEGER_SUFFIXES = (".3dl", ".png", ".tif", ".tiff")
