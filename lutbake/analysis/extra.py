"""The packages of the extra `analysis`, which are slow to import and may be missing."""

import importlib
import warnings
from typing import Any

import numpy as np

from lutbake.errors import LutbakeError


def from_extra(module: str, need: str) -> Any:
    """Import a module, or say how to get it. `need` is the subject of that message."""
    # colour-science warns of its own optional packages, and changes how NumPy prints.
    with warnings.catch_warnings(), np.printoptions():
        warnings.simplefilter("ignore")
        try:
            return importlib.import_module(module)
        except ImportError as error:
            raise LutbakeError(
                f"{need} needs the extra 'analysis' ({error}). "
                "Install it with: pip install 'lutbake[analysis]'"
            ) from error


def colour_science() -> Any:
    return from_extra("colour", "Work with CIE tables")
