"""What any image file holds, in the same words for every format, and the limits on it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from lutbake.errors import LutbakeError
from lutbake.images.formats import Compression, Format
from lutbake.images.samples import DTYPES

LONGEST_SIDE = 65_536
MOST_PIXELS = 1 << 30
MOST_CHANNELS = 4096
MOST_PARTS = 4096
LARGEST_STRIP_BYTES = 4 << 30

# Each channel's samples, in its own type, by name.
Planes = dict[str, NDArray[Any]]


class BadImage(Exception):
    """Why a file cannot be read. Whoever opened it adds its name."""


class Window(NamedTuple):
    """In pixels, with y running down."""

    x: int
    y: int
    width: int
    height: int

    def overlap(self, other: "Window") -> "Window":
        x, y = max(self.x, other.x), max(self.y, other.y)
        right = min(self.x + self.width, other.x + other.width)
        bottom = min(self.y + self.height, other.y + other.height)
        return Window(x, y, max(right - x, 0), max(bottom - y, 0))

    def within(self, outer: "Window") -> tuple[slice, slice]:
        """The rows and columns of this window in an array that holds `outer`."""
        top, left = self.y - outer.y, self.x - outer.x
        return slice(top, top + self.height), slice(left, left + self.width)


class Channel(NamedTuple):
    name: str
    type: str  # a key of `samples.DTYPES`
    is_perceptual: bool = False  # OpenEXR's pLinear, a hint to its lossy codecs


class Level(NamedTuple):
    """One resolution of a mip map or rip map: how often each axis was halved, and its size."""

    x: int
    y: int
    width: int
    height: int


class Tags(NamedTuple):
    """What a file says about its colour. Names come with where they stand, best first."""

    names: tuple[tuple[str, str], ...] = ()
    chromaticities: tuple[float, ...] | None = None
    gamma: float = 1.0  # goes with the chromaticities
    icc_profile: bytes | None = None
    recipe: str | None = None  # of the pipeline that made it, as TOML


@dataclass(frozen=True, eq=False)
class Part:
    """A part of an EXR, a page of a TIFF, or the whole of a simpler file."""

    name: str
    channels: tuple[Channel, ...]
    data_window: Window
    display_window: Window
    levels: tuple[Level, ...]
    compression: Compression
    strip_rows: int = 1  # how many rows are stored together
    is_tiled: bool = False
    tags: Tags = field(default_factory=Tags)
    # The attributes that carry over to other formats, by OpenImageIO's names.
    facts: Mapping[str, Any] = field(default_factory=dict)
    holds_data: bool = False
    cryptomattes: tuple[str, ...] = ()
    has_straight_alpha: bool = False
    obstacle: str = ""  # what keeps its pixels from being read, such as "deep"
    header: Any = None  # in the format's own terms

    @property
    def row_bytes(self) -> int:
        sizes = (np.dtype(DTYPES[channel.type]).itemsize for channel in self.channels)
        return self.data_window.width * sum(sizes)

    def replace(self, **changes: Any) -> "Part":
        return replace(self, **changes)

    def type_of(self, name: str) -> str:
        return next(channel.type for channel in self.channels if channel.name == name)


class Band(NamedTuple):
    """Whole rows of one level of one part, counted from its top."""

    part: int
    level: int
    top: int
    bottom: int


class Reader(Protocol):
    path: Path
    format: Format
    parts: Sequence[Part]

    def fetch(self, band: Band) -> Callable[[], Planes]:
        """Read from the file, in order. What is returned finishes the work, on any thread."""

    def close(self) -> None: ...


class Writer(Protocol):
    def is_bottom_up(self, part: int) -> bool: ...

    def encode(self, band: Band, planes: Planes) -> Any:
        """On any thread."""

    def store(self, band: Band, encoded: Any) -> None:
        """In the order of the file."""

    def finish(self) -> None: ...

    def close(self) -> None: ...


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise BadImage(f"its header claims more {what} than the limit of {limit:,}")


def check_window(window: Window) -> None:
    size = f"its header claims {window.width:,} x {window.height:,} pixels"
    if min(window.width, window.height) < 1:
        raise BadImage(size)
    if max(window.width, window.height) > LONGEST_SIDE:
        raise BadImage(f"{size}, and the limit is {LONGEST_SIDE:,} a side")
    if window.width * window.height > MOST_PIXELS:
        raise BadImage(f"{size}, and the limit is {MOST_PIXELS:,} in all")


def check_limits(part: Part) -> None:
    check_window(part.data_window)
    check_window(part.display_window)
    check_count(len(part.channels), MOST_CHANNELS, "channels")
    strip = part.row_bytes * min(part.strip_rows, part.data_window.height)
    check_count(strip, LARGEST_STRIP_BYTES, "bytes in one strip or row of tiles")


def unreadable(path: Path, reason: BadImage | OSError) -> LutbakeError:
    why = reason.strerror if isinstance(reason, OSError) and reason.strerror else str(reason)
    return LutbakeError(f"Cannot read {path}: {why.rstrip('.')}.")
