"""Writing files so that a failure leaves any earlier one whole."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lutbake.errors import LutbakeError

PathLike = str | os.PathLike[str]


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path with the same extension, which becomes `path` on success."""
    # Following a link keeps it a link, and keeps the rename on one file system.
    final = Path(os.path.realpath(path))
    if not final.parent.is_dir():
        raise LutbakeError(f"Cannot write {path}: the folder {Path(path).parent} does not exist.")
    if final.exists() and not final.is_file():
        raise LutbakeError(f"Cannot write {path}: it is a folder or a device, not a file.")
    temporary = final.with_name(f".lutbake-{secrets.token_hex(6)}{Path(path).suffix}")
    try:
        yield temporary
        if final.exists():
            shutil.copymode(final, temporary)
        temporary.replace(final)
    except OSError as error:
        raise LutbakeError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        if temporary.exists():
            temporary.unlink()


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 with LF line ends on every platform."""
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode("utf-8", "backslashreplace"))
