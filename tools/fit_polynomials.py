"""Refit the polynomials of `lutbake/kernel/approximations.py`, and print them with their errors."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lutbake.kernel import approximations

Curve = Callable[[NDArray[np.float64]], NDArray[np.float64]]


def minimax(name: str, curve: Curve, weight: Curve, low: float, high: float) -> None:
    """Lawson's reweighting, which turns least squares into least worst error."""
    x = (low + high) / 2 + (high - low) / 2 * np.cos(np.pi * (np.arange(400) + 0.5) / 400)
    basis = np.vander(x, len(getattr(approximations, name)), increasing=True) * weight(x)[:, None]
    wanted = curve(x) * weight(x)
    emphasis = np.ones_like(x)
    for _ in range(300):
        root = np.sqrt(emphasis)
        coefficients = np.linalg.lstsq(basis * root[:, None], wanted * root)[0]
        error = np.abs(basis @ coefficients - wanted)
        emphasis *= error / np.sum(emphasis * error)
    print(f"{name} = ({', '.join(f'{c:.9g}' for c in coefficients)})  # {error.max():.1e}")


def odd(name: str, curve: Curve, high: float) -> None:
    minimax(
        name,
        lambda s: (curve(s**0.5) / s**0.5 - 1) / s,
        lambda s: s**1.5 / curve(s**0.5),
        0,
        high**2,
    )


if __name__ == "__main__":
    minimax(
        "LOG2", lambda t: np.log2(1 + t) / t, lambda t: t / np.log2(1 + t), 0.5**0.5 - 1, 2**0.5 - 1
    )
    minimax("EXP2", lambda t: (2**t - 1) / t, lambda t: np.abs(t) / 2**t, -0.5, 0.5)
    odd("ATAN", np.arctan, 1)
    odd("SIN", np.sin, np.pi / 2)
