"""The ICC profiles that tag pictures: three primaries and one curve (ICC.1, matrix/TRC)."""

import struct
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lutbake.maths.linear import Vec3
from lutbake.maths.primaries import D65, adaptation, white_xyz

Values = NDArray[np.float64]

_PCS_WHITE = Vec3(0.9642, 1.0, 0.8249)
_D65_TO_PCS: Values = np.array(adaptation(white_xyz(D65), _PCS_WHITE))
_HEADER_BYTES = 128
CURVE_POINTS = np.linspace(0, 1, 1024)


class Profile(NamedTuple):
    to_xyz: Values | None  # from linear RGB to XYZ under D65; None for a grey profile
    curve: Values  # the linear light at each of CURVE_POINTS


def _fixed(numbers: Sequence[float] | Values) -> bytes:
    return b"".join(struct.pack(">i", round(number * 65536)) for number in numbers)


def profile_bytes(name: str, to_xyz: Values, curve: Values) -> bytes:
    """A version 2 display profile, which old and new readers both take."""
    text = name.encode("ascii", "replace") + b"\0"
    table = np.round(np.clip(curve, 0, 1) * 65535).astype(">u2")
    is_linear = np.allclose(curve, CURVE_POINTS, 0, 1e-6)
    points = bytes(4) if is_linear else struct.pack(">I", len(table)) + table.tobytes()
    colorants = zip((b"rXYZ", b"gXYZ", b"bXYZ"), (_D65_TO_PCS @ to_xyz).T, strict=True)
    # Tags that share their data, with its type.
    entries = [
        ([b"desc"], b"desc", struct.pack(">I", len(text)) + text + bytes(78)),
        ([b"cprt"], b"text", b"No copyright\0"),
        ([b"wtpt"], b"XYZ ", _fixed(_PCS_WHITE)),
        *(([tag], b"XYZ ", _fixed(xyz)) for tag, xyz in colorants),
        ([b"rTRC", b"gTRC", b"bTRC"], b"curv", points),
    ]
    count = sum(len(tags) for tags, _, _ in entries)
    start = _HEADER_BYTES + 4 + 12 * count
    directory, body = struct.pack(">I", count), b""
    for tags, type, data in entries:
        for tag in tags:
            directory += struct.pack(">4sII", tag, start + len(body), 8 + len(data))
        body += type + bytes(4) + data + bytes(-len(data) % 4)
    # The date is a fixed one, so that equal pictures give equal files.
    header = struct.pack(
        ">I4xI12s6H4s", start + len(body), 0x02400000, b"mntrRGB XYZ ", 2000, 1, 1, 0, 0, 0, b"acsp"
    )
    header = header.ljust(68, b"\0") + _fixed(_PCS_WHITE)
    return header.ljust(_HEADER_BYTES, b"\0") + directory + body


def _parametric(kind: int, numbers: Values) -> Values:
    # Each kind is a case of the last: (a x + b)^g + e from d up, and c x + f below.
    as_last: dict[int, Callable[..., tuple[float, ...]]] = {
        0: lambda g, *_: (g, 1, 0, 0, 0, 0, 0),
        1: lambda g, a, b, *_: (g, a, b, 0, 0, 0, 0),
        2: lambda g, a, b, c, *_: (g, a, b, 0, 0, c, 0),
        3: lambda g, a, b, c, d, *_: (g, a, b, c, d, 0, 0),
        4: lambda g, a, b, c, d, e, f, *_: (g, a, b, c, d, e, f),
    }
    g, a, b, c, d, e, f = as_last[kind](*numbers)
    x = CURVE_POINTS
    return np.where(x >= d, np.maximum(a * x + b, 0) ** g + e, c * x + f)


def _curve(data: bytes) -> Values:
    if data.startswith(b"para"):
        numbers = np.frombuffer(data, ">i4", min((len(data) - 12) // 4, 7), 12) / 65536
        return _parametric(int.from_bytes(data[8:10]), numbers)
    table = np.frombuffer(data, ">u2", int.from_bytes(data[8:12]), 12).astype(np.float64)
    if len(table) < 2:
        return CURVE_POINTS ** (float(table[0]) / 256 if len(table) else 1.0)
    return np.interp(CURVE_POINTS, np.linspace(0, 1, len(table)), table / 65535)


def parse_profile(profile: bytes) -> Profile | None:
    """None for a profile of another kind, or a damaged one."""
    try:
        (count,) = struct.unpack_from(">I", profile, _HEADER_BYTES)
        directory = profile[_HEADER_BYTES + 4 :][: 12 * count]
        places = {tag: (at, size) for tag, at, size in struct.iter_unpack(">4sII", directory)}

        def data(tag: bytes) -> bytes:
            at, size = places[tag]
            return profile[at : at + size]

        with np.errstate(all="ignore"):
            if b"kTRC" in places:
                return Profile(None, _curve(data(b"kTRC")))
            curves = [_curve(data(tag)) for tag in (b"rTRC", b"gTRC", b"bTRC")]
            if not np.allclose(curves, curves[0], 0, 1e-3):
                return None
        columns = [np.frombuffer(data(tag), ">i4", 3, 8) for tag in (b"rXYZ", b"gXYZ", b"bXYZ")]
    except (struct.error, KeyError, TypeError, ValueError):
        return None
    return Profile(np.linalg.solve(_D65_TO_PCS, np.transpose(columns) / 65536), curves[0])
