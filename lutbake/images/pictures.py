"""One picture as one array: its main colour layer in, plain RGB out."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import OpenImageIO as oiio
from numpy.typing import ArrayLike, NDArray

from lutbake.errors import LutbakeError, LutbakeWarning
from lutbake.files import PathLike, replacing
from lutbake.maths.primaries import AP0
from lutbake.spaces.config import ConfigLike, load_spaces, one_line
from lutbake.spaces.space import Space


class Window(NamedTuple):
    """In pixels, with y running down."""

    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True, eq=False)
class Picture:
    pixels: NDArray[np.float32]  # the data window, (height, width, 3 or 4), as the file stores it
    data_window: Window
    display_window: Window
    space: str  # a name that `Pipeline` takes
    reason: str  # why that space, such as "from its chromaticities"


def read_picture(
    path: PathLike,
    space: str | None = None,
    *,
    config: ConfigLike = None,
    aces_space: str | None = None,
) -> Picture:
    """Read a file's main colour layer. `space` wins over the file's tags and the file rules."""
    spaces = load_spaces(config, aces_space)
    hints = oiio.ImageSpec()
    hints["oiio:UnassociatedAlpha"] = 1
    if not (file := oiio.ImageInput.open(str(path), hints)):
        raise LutbakeError(f"Cannot read {path}: {one_line(oiio.geterror())}")
    spec = file.spec()
    pixels = file.read_image(0, 0, 0, 4 if spec.alpha_channel == 3 else 3, oiio.FLOAT)
    if pixels is None or pixels.shape[-1] < 3:
        raise LutbakeError(f"Cannot read RGB from {path}. {one_line(file.geterror())}")
    reason = "as given"
    if space is None:
        xy = spec.getattribute("chromaticities")
        if xy and np.allclose(xy, np.ravel(AP0), atol=1e-4):
            space, reason = "ACES2065-1", "from its chromaticities"
        else:
            is_exr = file.format_name() == "openexr"
            space, reason = "Linear Rec.709 (sRGB)" if is_exr else "sRGB - Display", "assumed"
            warnings.warn(f"{path} is assumed to be {space}.", LutbakeWarning, stacklevel=2)
    return Picture(
        pixels,
        Window(spec.x, spec.y, spec.width, spec.height),
        Window(spec.full_x, spec.full_y, spec.full_width, spec.full_height),
        spaces.find(space).name,
        reason,
    )


def write_picture(
    path: PathLike, pixels: ArrayLike, space: Space | str | None, *, type: str | None = None
) -> None:
    """Write (height, width) or (height, width, 3 or 4) values, tagged as `space`; None is data."""
    array = np.ascontiguousarray(np.atleast_3d(pixels), np.float32)
    found = load_spaces().find(space) if isinstance(space, str) else space
    usual = {".exr": "half", ".tif": "uint16", ".tiff": "uint16"}.get(Path(path).suffix, "uint8")
    spec = oiio.ImageSpec(array.shape[1], array.shape[0], array.shape[2], type or usual)
    spec["oiio:UnassociatedAlpha"] = 1
    if found and found.interop_id:
        spec["oiio:ColorSpace"] = found.interop_id
    with replacing(path) as temporary:
        if not (file := oiio.ImageOutput.create(str(temporary))):
            raise LutbakeError(f"Cannot write {path}: {one_line(oiio.geterror())}")
        if not (file.open(str(temporary), spec) and file.write_image(array) and file.close()):
            raise LutbakeError(f"Cannot write {path}: {one_line(file.geterror())}")
