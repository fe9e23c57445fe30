"""Loads the native library, and binds steps to its kernels."""

import ctypes
import os
import sys
from collections.abc import Sequence
from ctypes import CFUNCTYPE, POINTER, Structure, c_char_p, c_float, c_int, c_ssize_t, c_void_p
from functools import cache, lru_cache
from itertools import count, takewhile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lutbake.errors import LutbakeError, match_name
from lutbake.kernel.steps import AnyStep, Callout, Step

_SUFFIX = {"win32": "dll", "darwin": "dylib"}.get(sys.platform, "so")
LIBRARY_PATH = Path(__file__).with_name(f"liblutbake.{_SUFFIX}")
VARIANT_VARIABLE = "LUTBAKE_SIMD"
_REBUILD = "Reinstall lutbake; in a checkout, run: python -m lutbake.native.build"

# These mirror lutbake.h.
BLOCK = 128
_PARAMETER_PADDING = 4
_KernelFunction = CFUNCTYPE(None, POINTER(c_float), c_int, c_void_p)


class _Step(Structure):
    _fields_ = (("run", c_void_p), ("parameters", c_void_p))


class Image(Structure):
    _fields_ = (
        ("data", c_void_p),
        *(
            (name, c_ssize_t)
            for name in ("row_stride", "pixel_stride", "channel_stride", "channels")
        ),
    )


class _Job(Structure):
    _fields_ = (
        ("steps", POINTER(_Step)),
        *((name, c_ssize_t) for name in ("step_count", "width", "height")),
        *((name, Image) for name in ("source", "result", "mask", "matte")),
    )


class _Variant(Structure):
    _fields_ = (
        ("name", c_char_p),
        ("run", CFUNCTYPE(None, POINTER(_Job))),
        ("kernels", POINTER(c_void_p)),
    )


class _KernelInfo(Structure):
    _fields_ = (
        ("name", c_char_p),
        ("set_up", CFUNCTYPE(None, c_void_p, c_void_p)),
        ("parameter_count", c_ssize_t),
    )


@cache
def _listing(function_name: str, entry: type[Structure]) -> dict[str, tuple[int, Any]]:
    try:
        function = getattr(ctypes.CDLL(str(LIBRARY_PATH)), function_name)
    except OSError as error:
        message = f"The compiled kernels cannot be loaded ({error}). {_REBUILD}"
        raise LutbakeError(message) from error
    function.restype = POINTER(entry)
    entries = enumerate(takewhile(bool, map(function, count())))
    return {found[0].name.decode(): (index, found[0]) for index, found in entries}


def variants() -> list[str]:
    """The instruction sets that this processor can run, fastest first."""
    return list(_listing("lutbake_variant_at", _Variant))


def active_variant() -> str:
    """The fastest variant, unless the environment forces another."""
    if forced := os.environ.get(VARIANT_VARIABLE):
        return match_name(
            f"{VARIANT_VARIABLE} variant", forced, variants(), "This processor runs no others."
        )
    if not variants():
        raise LutbakeError("This processor is too old for lutbake, which needs SSE4.2.")
    return variants()[0]


def _kernel_info(name: str) -> tuple[int, Any]:
    infos = _listing("lutbake_kernel_info_at", _KernelInfo)
    if name not in infos:
        raise LutbakeError(f"The compiled kernels lack {name!r}. {_REBUILD}")
    return infos[name]


@lru_cache(maxsize=256)
def _set_up(kernel_name: str, settings: bytes) -> NDArray[np.float32]:
    _, info = _kernel_info(kernel_name)
    values = np.frombuffer(settings, np.float64)
    if not info.set_up:
        return np.pad(values, (0, _PARAMETER_PADDING)).astype(np.float32)
    parameters = np.zeros(info.parameter_count + _PARAMETER_PADDING, np.float32)
    info.set_up(values.ctypes.data, parameters.ctypes.data)
    return parameters


def native_parameters(step: Step) -> NDArray[np.float32]:
    """A step's parameters as the generated set-up makes them, with their padding."""
    return _set_up(step.kernel.name, step.packed_settings().tobytes())


def _as_kernel(callout: Callout, failures: list[BaseException]) -> Any:
    def run(planes: Any, pixels: int, _: int) -> None:
        # An exception cannot cross the C frames, so it waits until the job returns.
        try:
            rgb = np.ctypeslib.as_array(planes, (3, BLOCK))[:, :pixels]
            packed = np.empty((pixels, 3), np.float32)
            packed[...] = rgb.T
            callout.apply(packed)
            rgb[...] = packed.T
        except BaseException as error:
            failures.append(error)

    return _KernelFunction(run)


class Program:
    """Steps, bound to the kernels of one variant. Any number of threads may run it at once."""

    def __init__(self, steps: Sequence[AnyStep], variant: str) -> None:
        _, self._variant = _listing("lutbake_variant_at", _Variant)[variant]
        self._steps = (_Step * len(steps))()
        self._failures: list[BaseException] = []
        self._kept_alive: list[Any] = []
        for bound, step in zip(self._steps, steps, strict=True):
            if isinstance(step, Callout):
                self._kept_alive.append(_as_kernel(step, self._failures))
                bound.run = ctypes.cast(self._kept_alive[-1], c_void_p)
            else:
                self._kept_alive.append(native_parameters(step))
                bound.run = self._variant.kernels[_kernel_info(step.kernel.name)[0]]
                bound.parameters = self._kept_alive[-1].ctypes.data

    def run(self, height: int, width: int, source: Image, result: Image, matte: Image) -> None:
        """Process some rows, without holding the GIL."""
        self._variant.run(
            _Job(self._steps, len(self._steps), width, height, source, result, Image(), matte)
        )
        if self._failures:
            failure, self._failures[:] = self._failures[0], []
            raise failure
