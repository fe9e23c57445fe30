"""What compositors expect around a colour operation: unpremultiply, mask, mix and a matte.

In a program they run in this order: `guards.enter`, `unpremultiply`, the colour steps,
`premultiply`, `blend`, the guard that restores pixels, and then `show_matte` or `matte_to_alpha`.
"""

from collections.abc import Sequence
from typing import NamedTuple

from lutbake.kernel.idioms import clamp, lerp, safe_divide, saturate
from lutbake.kernel.steps import AnyStep, NoSettings, Pixel, Step, kernel
from lutbake.kernel.vocabulary import LARGEST, Value, maximum, select
from lutbake.maths import guards
from lutbake.maths.linear import Vec3, each

# A pixel turns from an edge into a glow as its alpha falls through the first range while its
# colour, over that alpha, rises through the second.
_GLOW_ALPHAS = 0.01, 0.002
_GLOW_RATIOS = 16.0, 64.0


def _ramp(x: Value, start: float, end: float) -> Value:
    return clamp((x - start) * (1 / (end - start)), 0.0, 1.0)


def coverage(pixel: Pixel) -> Value:
    """What to divide by: alpha, but 1 for a glow, whose light is far more than alpha explains.

    Divided by its alpha, a glow would be rendered as white and then multiplied away to nothing.
    An alpha that is negative or not finite counts as 1.
    """
    alpha = select((pixel.alpha >= 0) & (pixel.alpha <= LARGEST), pixel.alpha, 1.0)
    light = maximum(*(abs(guards.made_finite(channel)) for channel in pixel.original))
    glow = _ramp(alpha, *_GLOW_ALPHAS) * _ramp(safe_divide(light, alpha), *_GLOW_RATIOS)
    return select(glow < 1, lerp(alpha, 1.0, glow), 1.0)


@kernel()
def unpremultiply(pixel: Pixel, _: NoSettings) -> Pixel:
    covered = coverage(pixel)
    return pixel._replace(rgb=each(lambda x: saturate(safe_divide(x, covered)), pixel.rgb))


@kernel()
def premultiply(pixel: Pixel, _: NoSettings) -> Pixel:
    covered = coverage(pixel)
    return pixel._replace(rgb=each(lambda x: saturate(x * covered), pixel.rgb))


def unpremultiplied(program: Sequence[AnyStep]) -> tuple[AnyStep, ...]:
    """`Pipeline.steps`, with its colour steps run on colour divided by alpha."""
    enter, *steps = program
    restoring = guards.restore_untouched, guards.restore_non_finite
    ends_in_guard = bool(steps) and isinstance(steps[-1], Step) and steps[-1].kernel in restoring
    end = len(steps) - ends_in_guard
    return enter, unpremultiply(), *steps[:end], premultiply(), *steps[end:]


class Blend(NamedTuple):
    mix: Value = 1.0
    invert_mask: Value = 0.0  # 0 or 1.


@kernel()
def blend(pixel: Pixel, p: Blend) -> Pixel:
    """Dissolve from the original. Both ends are exact, and a mask is held between 0 and 1."""
    mask = clamp(guards.made_finite(pixel.mask), 0.0, 1.0)
    amount = select(p.invert_mask > 0, 1 - mask, mask) * p.mix

    def channel(original: Value, result: Value) -> Value:
        between = saturate(guards.made_finite(original) * (1 - amount) + result * amount)
        return select(amount > 0, select(amount < 1, between, result), original)

    return pixel._replace(rgb=each(channel, pixel.original, pixel.rgb), matte=pixel.matte * amount)


@kernel()
def show_matte(pixel: Pixel, _: NoSettings) -> Pixel:
    return pixel._replace(rgb=Vec3(pixel.matte, pixel.matte, pixel.matte))


@kernel()
def matte_to_alpha(pixel: Pixel, _: NoSettings) -> Pixel:
    return pixel._replace(alpha=pixel.matte)
