"""Colours and measures that the tests of the appearance models and their stages share."""

import colour
import numpy as np

from lutbake import Pipeline

XYZ = "CIE XYZ-D65 - Display-referred"
LOCUS = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"][np.arange(380, 701)]


def grid(low, high, points):
    axes = [np.linspace(*ends, points) for ends in np.broadcast(low, high)]
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 3)


def converted(pixels, source, destination):
    return Pipeline(source, destination=destination).reference(pixels)


def real_colours(count=20_000):
    """XYZ with white at 1: the spectral locus, purples and mixtures, over 16 stops."""
    random = np.random.default_rng(1)
    lights = LOCUS / LOCUS.sum(axis=1, keepdims=True)
    picks = lights[random.integers(0, len(lights), (count, 3))]
    weights = random.uniform(0, 1, (count, 3, 1)) ** 4
    weights[: count // 4, 1:] = 0
    mixed = (picks * weights).sum(axis=1) / weights.sum(axis=1)
    return (mixed * 2 ** random.uniform(-10, 6, (count, 1))).astype(np.float32)


def cube_colours(count=20_000):
    """Linear RGB from 0 to 1, even in code values. Half lie on the faces, and some are dark."""
    random = np.random.default_rng(2)
    codes = random.uniform(0, 1, (count, 3))
    codes[np.arange(count // 2), random.integers(0, 3, count // 2)] = random.integers(
        0, 2, count // 2
    )
    codes[::4] *= random.uniform(0, 1, codes[::4, :1].shape)
    return np.vstack([grid([0] * 3, 1, 3), codes**2.4])


def shadow_noise():
    return np.random.default_rng(4).normal(0.001, 0.003, (50_000, 3))


def rectangular(jmh):
    """J, M cos h and M sin h, in which a hue counts for as much as can be seen of it."""
    J, M, h = np.moveaxis(np.asarray(jmh, np.float64), -1, 0)
    return np.stack([J, M * np.cos(np.radians(h)), M * np.sin(np.radians(h))], axis=-1)


def degrees_apart(first, second):
    return np.abs((first - second + 180) % 360 - 180)
