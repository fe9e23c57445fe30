"""Published curves that OpenColorIO holds as tables too large for a shader."""

import math
from collections.abc import Callable
from typing import NamedTuple

from lutbake.kernel.idioms import clamp, saturate
from lutbake.kernel.steps import Kernel, NoSettings, Pixel, kernel
from lutbake.kernel.vocabulary import (
    TINY,
    Value,
    exp2,
    log2,
    maximum,
    minimum,
    named,
    power,
    select,
    sqrt,
    with_sign,
)
from lutbake.maths.linear import Vec3, dot, each

# SMPTE ST 2084, mirrored, with 1.0 being 100 nits.
_M1, _M2 = 2610 / 16384, 2523 / 32
_C1, _C2, _C3 = 107 / 128, 2413 / 128, 2392 / 128
_PQ_TOP = 1.99  # The curve has a pole at a signal of 1.992.


def linear_to_pq(x: Value) -> Value:
    y = power(abs(x) / 100, _M1)
    # Written as 1 minus a small term, since the large exponent magnifies rounding.
    signal = power(1 - (1 - _C1) * (1 - y) / (1 + _C3 * y), _M2)
    return select(x < 0, -signal, signal)


def pq_to_linear(x: Value) -> Value:
    gap = 1 - power(minimum(abs(x), _PQ_TOP), 1 / _M2)
    return with_sign(100 * power((1 - _C1 - gap) / (_C2 - _C3 + _C3 * gap), 1 / _M1), x)


# ITU-R BT.2100 HLG, mirrored, scaled so that a signal of 1 is a scene light of 3.
_HLG_A = 0.17883277
_HLG_B = (1 - 4 * _HLG_A) / 4
_HLG_C = 0.5 - _HLG_A * math.log(_HLG_A)
_HLG_SLOPE = _HLG_A * math.log(2)


def linear_to_hlg(x: Value) -> Value:
    upper = _HLG_SLOPE * log2(maximum(abs(x) - _HLG_B, TINY)) + _HLG_C
    return with_sign(select(abs(x) < 0.25, sqrt(abs(x)), upper), x)


def hlg_to_linear(x: Value) -> Value:
    return with_sign(select(abs(x) < 0.5, x * x, exp2((abs(x) - _HLG_C) / _HLG_SLOPE) + _HLG_B), x)


# ACEScc (Academy S-2014-003), with its range from -0.36 to 1.5 laid over 0 to 1.
_CC_STOPS, _CC_FIRST_STOP = 1.86 * 17.52, -0.36 * 17.52 - 9.72


def acescc_to_linear(x: Value) -> Value:
    light = exp2(x * _CC_STOPS + _CC_FIRST_STOP)
    return minimum(light, 2 * (light - 2.0**-16))


def linear_to_acescc(x: Value) -> Value:
    return (log2(maximum(x, x / 2 + 2.0**-16, TINY)) - _CC_FIRST_STOP) / _CC_STOPS


# Canon Log 2 and 3 are mirrored logs; version 3 has a line between the two halves.
_REFLECTANCE = 0.9
_CLOG2_GAIN, _CLOG2_SLOPE, _CLOG2_BLACK = (
    87.099375 / _REFLECTANCE,
    0.24136077 * math.log10(2),
    0.092864125,
)
_CLOG3_GAIN, _CLOG3_SLOPE, _CLOG3_BLACK = (
    14.98325 / _REFLECTANCE,
    0.36726845 * math.log10(2),
    0.12512219,
)
_CLOG3_LINE, _CLOG3_BREAK, _CLOG3_SHIFT = 1.9754798 / _REFLECTANCE, 0.02765672, 0.00271682


def canon_log2_to_linear(x: Value) -> Value:
    return with_sign(
        (exp2(abs(x - _CLOG2_BLACK) / _CLOG2_SLOPE) - 1) / _CLOG2_GAIN, x - _CLOG2_BLACK
    )


def linear_to_canon_log2(x: Value) -> Value:
    return with_sign(_CLOG2_SLOPE * log2(saturate(abs(x) * _CLOG2_GAIN + 1)), x) + _CLOG2_BLACK


def canon_log3_to_linear(x: Value) -> Value:
    signal = x - _CLOG3_BLACK
    curved = (exp2((abs(signal) + _CLOG3_SHIFT) / _CLOG3_SLOPE) - 1) / _CLOG3_GAIN
    return select(abs(signal) > _CLOG3_BREAK, with_sign(curved, signal), signal / _CLOG3_LINE)


def linear_to_canon_log3(x: Value) -> Value:
    curved = _CLOG3_SLOPE * log2(saturate(abs(x) * _CLOG3_GAIN + 1)) - _CLOG3_SHIFT
    line = x * _CLOG3_LINE
    return select(abs(line) > _CLOG3_BREAK, with_sign(curved, x), line) + _CLOG3_BLACK


# Apple Log: a parabola from black, and then a log.
_APPLE_BLACK, _APPLE_BREAK, _APPLE_PARABOLA = -0.05641088, 0.01, 47.28711236
_APPLE_LIFT, _APPLE_SLOPE, _APPLE_OFFSET = 0.00964052, 0.08550479, 0.69336945


def apple_log_to_linear(x: Value) -> Value:
    toe = sqrt(clamp(x, 0.0, 1.0) / _APPLE_PARABOLA) + _APPLE_BLACK
    return select(toe < _APPLE_BREAK, toe, exp2((x - _APPLE_OFFSET) / _APPLE_SLOPE) - _APPLE_LIFT)


def linear_to_apple_log(x: Value) -> Value:
    lifted = maximum(x - _APPLE_BLACK, 0.0)
    curved = _APPLE_SLOPE * log2(maximum(x + _APPLE_LIFT, TINY)) + _APPLE_OFFSET
    return select(x < _APPLE_BREAK, _APPLE_PARABOLA * lifted * lifted, curved)


class NamedCurve(NamedTuple):
    """A curve in the direction in which OpenColorIO tabulates it, with a kernel each way."""

    formula: Callable[[Value], Value]
    forward: Kernel
    backward: Kernel


def _per_channel(formula: Callable[[Value], Value]) -> Kernel:
    def run(pixel: Pixel, _: NoSettings) -> Pixel:
        return pixel._replace(rgb=each(lambda x: saturate(named(formula)(x)), pixel.rgb))

    run.__name__ = f"apply_{formula.__name__}"
    return Kernel(run)


NAMED_CURVES = tuple(
    NamedCurve(formula, _per_channel(formula), _per_channel(undo))
    for formula, undo in [
        (linear_to_pq, pq_to_linear),
        (linear_to_hlg, hlg_to_linear),
        (acescc_to_linear, linear_to_acescc),
        (canon_log2_to_linear, linear_to_canon_log2),
        (canon_log3_to_linear, linear_to_canon_log3),
        (apple_log_to_linear, linear_to_apple_log),
    ]
)


class Surround(NamedTuple):
    """BT.2100's system gamma: scale by luminance to the power `gamma - 1`."""

    gamma: Value
    least_luminance: Value


@kernel()
def rec2100_surround(pixel: Pixel, surround: Surround) -> Pixel:
    luminance = saturate(abs(dot(Vec3(0.2627, 0.6780, 0.0593), pixel.rgb)))
    gain = power(maximum(luminance, surround.least_luminance), surround.gamma - 1)
    return pixel._replace(rgb=each(lambda x: saturate(x * gain), pixel.rgb))
