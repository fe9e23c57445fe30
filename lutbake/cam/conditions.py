"""Viewing conditions: the named ones, and what each part may be."""

import math
from dataclasses import dataclass, fields, replace
from typing import Any

from lutbake.errors import LutbakeError, match_name
from lutbake.maths.cam.viewing import Surround
from lutbake.maths.linear import Vec3, scaled
from lutbake.maths.primaries import D60, D65, DCI_WHITE, Chromaticity, white_xyz
from lutbake.settings import Choice, Kind, Number, Numbers, Switch, is_list


def _on_scale_of_100(white: Chromaticity) -> Vec3:
    return scaled(white_xyz(white), 100.0)._replace(y=100.0)


WHITES = {
    "D50": Vec3(96.42, 100.0, 82.49),  # As the ICC rounds it.
    "D55": _on_scale_of_100(Chromaticity(0.33243, 0.34744)),
    "D65": _on_scale_of_100(D65),
    "D75": _on_scale_of_100(Chromaticity(0.29903, 0.31488)),
    "A": _on_scale_of_100(Chromaticity(0.44758, 0.40745)),
    "E": Vec3(100.0, 100.0, 100.0),
    "ACES": _on_scale_of_100(D60),
    "DCI": _on_scale_of_100(DCI_WHITE),
}
SURROUNDS = {
    "average": Surround(1.0, 0.69, 1.0),
    "dim": Surround(0.9, 0.59, 0.9),
    "dark": Surround(0.8, 0.525, 0.8),
}


class _NameOrNumbers(Choice):
    def parsed(self, text: str) -> Any:
        return Kind.parsed(self, text)


class _White(_NameOrNumbers):
    metavar = "NAME|X,Y[,Z]"

    def checked(self, name: str, value: Any) -> Any:
        if isinstance(value, str):
            return super().checked(name, value)
        if not is_list(value) or len(value) not in {2, 3}:
            raise LutbakeError(f"{name} must be a name, x and y, or X, Y and Z, not {value!r}.")
        if len(value) == 2:
            return Numbers(("x", "y"), Number(0.05, 0.8)).checked(name, value)
        try:
            return Numbers(("X", "Y", "Z"), Number(2, 2000)).checked(name, value)
        except LutbakeError as error:
            raise LutbakeError(f"{error} The models expect a white whose Y is about 100.") from None


class _Surround(_NameOrNumbers):
    metavar = "NAME|F,C,NC"

    def checked(self, name: str, value: Any) -> Any:
        if isinstance(value, str):
            return super().checked(name, value)
        if not is_list(value) or len(value) != 3:
            raise LutbakeError(f"{name} must be a name, or F, c and N_c, not {value!r}.")
        ranges = Number(0, 1), Number(0.4, 0.8), Number(0.5, 1.2)
        parts = zip(Surround._fields, ranges, value, strict=True)
        return tuple(span.checked(f"{name} ({part})", number) for part, span, number in parts)


KINDS: dict[str, Kind] = {
    "white": _White(tuple(WHITES)),
    "adapting_luminance": Number(0.001, 100000, (1, 1000)),
    "background": Number(0.01, 200, (1, 100)),
    "surround": _Surround(tuple(SURROUNDS)),
    "discount_illuminant": Switch(),
}


@dataclass(frozen=True)
class Conditions:
    white: str | tuple[float, ...]  # A name, x and y, or XYZ.
    adapting_luminance: float  # L_A, in nits.
    background: float  # Y_b, on the white's scale.
    surround: str | tuple[float, ...]  # A name, or F, c and N_c.
    discount_illuminant: bool = True

    def __post_init__(self) -> None:
        for name in (each.name for each in fields(self)):
            object.__setattr__(self, name, KINDS[name].checked(name, getattr(self, name)))

    @property
    def white_xyz(self) -> Vec3:
        if isinstance(self.white, str):
            return WHITES[self.white]
        is_xyz = len(self.white) == 3
        return Vec3(*self.white) if is_xyz else _on_scale_of_100(Chromaticity(*self.white))

    @property
    def surround_factors(self) -> Surround:
        is_name = isinstance(self.surround, str)
        return SURROUNDS[str(self.surround)] if is_name else Surround(*self.surround)


DEFAULT_CONDITIONS = "aces-d65"
# Apart from ACES's, each adapting luminance is a fifth of the white's: a grey world.
CONDITIONS = {
    "aces-d65": Conditions("D65", 100, 20, "dim"),
    "aces": Conditions("ACES", 100, 20, "dim"),
    "icc": Conditions("D50", 31.83, 20, "average"),  # Tastl et al., section 2.3: 500 lux.
    "srgb": Conditions("D65", 64 / math.pi / 5, 20, "average"),  # Its ambient 64 lux.
    "video": Conditions("D65", 100 / 5, 20, "dim"),
    "hdr-video": Conditions("D65", 203 / 5, 20, "dim"),
    "cinema": Conditions("D65", 48 / 5, 20, "dark"),
}


def conditions_from(base: str | Conditions, **changes: Any) -> Conditions:
    """Named or given conditions, with each part replaced that is not None."""
    if not isinstance(base, Conditions):
        base = CONDITIONS[match_name("conditions", str(base), CONDITIONS)]
    return replace(base, **{name: value for name, value in changes.items() if value is not None})
