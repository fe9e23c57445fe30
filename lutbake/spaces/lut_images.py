"""A cube laid out as a picture, for game engines and photo editors.

A Hald image lists the nodes row after row, with red changing fastest. A strip has one square for
each level of blue, from left to right, in which red rises to the right and green downwards.
"""

import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lutbake.errors import LutbakeError
from lutbake.spaces.cube_reader import LARGEST_CUBE

IMAGE_SUFFIXES = (".png", ".tif", ".tiff", ".exr")

Nodes = NDArray[np.float32]


def write_lut_image(path: Path, nodes: Nodes, layout: str, description: str) -> None:
    """OpenEXR holds floats, and the other formats hold 16 bits."""
    import OpenImageIO as oiio

    size = len(nodes)
    if layout == "hald":
        pixels = nodes.swapaxes(0, 2).reshape(math.isqrt(size) ** 3, -1, 3)
    else:
        pixels = nodes.transpose(1, 2, 0, 3).reshape(size, -1, 3)
    height, width, _ = pixels.shape
    spec = oiio.ImageSpec(width, height, 3, "float" if path.suffix.lower() == ".exr" else "uint16")
    spec["ImageDescription"] = description
    # Left unset, this becomes the time of writing.
    spec["DateTime"] = ""
    image = oiio.ImageOutput.create(str(path))
    if not (
        image.open(str(path), spec)
        and image.write_image(np.ascontiguousarray(pixels))
        and image.close()
    ):
        raise OSError(image.geterror())


def _layout(width: int, height: int) -> tuple[str, int]:
    size = round(math.cbrt(width * height))
    if size > LARGEST_CUBE:
        raise LutbakeError(f"{width}x{height} pixels is over the limit of {LARGEST_CUBE} points.")
    if size < 2 or size**3 != width * height or height not in {width, size}:
        raise LutbakeError(
            f"{width}x{height} pixels is neither a Hald image, such as 512x512, "
            "nor a strip, such as 1024x32."
        )
    return ("hald" if width == height else "strip"), size


def read_lut_image(path: Path) -> tuple[str, Nodes, str]:
    """The layout, the nodes and the description."""
    import OpenImageIO as oiio

    if (image := oiio.ImageInput.open(str(path))) is None:
        raise LutbakeError(" ".join(oiio.geterror().split()))
    try:
        spec = oiio.ImageSpec(image.spec())
        layout, size = _layout(spec.width, spec.height)
        if spec.nchannels < 3 or spec.deep or spec.depth > 1:
            raise LutbakeError("it is not a flat RGB image.")
        if (pixels := image.read_image(0, 0, 0, 3, "float")) is None:
            raise LutbakeError(" ".join(image.geterror().split()))
    finally:
        image.close()
    if not np.isfinite(pixels).all():
        raise LutbakeError("it has pixels that are not finite.")
    nodes = pixels.reshape(size, size, size, 3)
    nodes = nodes.swapaxes(0, 2) if layout == "hald" else nodes.transpose(2, 0, 1, 3)
    return layout, nodes, spec.get_string_attribute("ImageDescription")
