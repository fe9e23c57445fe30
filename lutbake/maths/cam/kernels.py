"""Between XYZ, with white at about 1, and an appearance model's coordinates."""

from typing import NamedTuple

from lutbake.kernel.steps import Pixel, kernel
from lutbake.kernel.vocabulary import Value, when
from lutbake.maths.cam.coordinates import as_jab, as_jmh, as_ucs, of_jab, of_jmh, of_ucs
from lutbake.maths.cam.model import into_model, out_of_model
from lutbake.maths.cam.viewing import Model, ModelSettings, set_up_model
from lutbake.maths.linear import ONES, diagonal, scaled


class JMhSettings(NamedTuple):
    model: ModelSettings
    is_jab: Value
    is_ucs: Value


class _JMh(NamedTuple):
    model: Model
    is_jab: Value
    is_ucs: Value


def set_up_jmh(settings: JMhSettings) -> _JMh:
    model = set_up_model(settings.model, diagonal(scaled(ONES, 100.0)))
    return _JMh(model, settings.is_jab, settings.is_ucs)


@kernel(set_up_jmh)
def to_jmh(pixel: Pixel, p: _JMh) -> Pixel:
    seen = into_model(pixel.rgb, p.model)
    written = when(p.is_jab > 0, lambda: as_jab(seen, p.model.C_per_M), as_jmh(seen))
    return pixel._replace(rgb=when(p.is_ucs > 0, lambda: as_ucs(seen), written))


@kernel(set_up_jmh)
def from_jmh(pixel: Pixel, p: _JMh) -> Pixel:
    seen = when(p.is_jab > 0, lambda: of_jab(pixel.rgb, p.model.C_per_M), of_jmh(pixel.rgb))
    seen = when(p.is_ucs > 0, lambda: of_ucs(pixel.rgb), seen)
    return pixel._replace(rgb=out_of_model(seen, p.model))
