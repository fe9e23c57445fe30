"""A model under its viewing conditions, on NumPy arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lutbake.cam.conditions import DEFAULT_CONDITIONS, Conditions, conditions_from
from lutbake.errors import LutbakeError
from lutbake.maths.cam import coordinates
from lutbake.maths.cam.correlates import Correlates, correlates
from lutbake.maths.cam.model import Appearance, into_model, out_of_model
from lutbake.maths.cam.varieties import BRILL_SUSSTRUNK, VARIETIES
from lutbake.maths.cam.viewing import Model, ModelSettings, set_up_model
from lutbake.maths.linear import IDENTITY, Vec3, transform
from lutbake.settings import Choice, Switch

MODELS = tuple(VARIETIES)
# Colours per piece: few enough that the many temporary arrays stay in the cache.
_PIECE = 8192

Array = NDArray[np.float64]


@dataclass(frozen=True)
class AppearanceModel:
    """Made by `model`. Arrays have the shape (..., 3), and XYZ is on the white's scale.

    Finite input gives finite output. A colour with a NaN or an infinity gives NaN throughout.
    """

    name: str
    conditions: Conditions
    brill_susstrunk: bool = False
    steady_shadows: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", Choice(MODELS).checked("model", self.name))
        Switch().checked("steady_shadows", self.steady_shadows)
        if Switch().checked("brill_susstrunk", self.brill_susstrunk) and self.name != "ciecam02":
            raise LutbakeError(f"brill_susstrunk is a matrix for ciecam02, not for {self.name}.")
        variety, white = self.settings.variety, self.settings.white
        cones = (
            *transform(variety.adapting_cones, white),
            *transform(variety.responding_cones, white),
        )
        if min(cones) < 0.01 * max(cones):
            raise LutbakeError(
                f"white {self.conditions.white!r} is too saturated to adapt to: "
                f"in {self.name}, each of its cone values must be at least 1% of the largest."
            )

    @cached_property
    def settings(self) -> ModelSettings:
        """The model as a kernel's set-up takes it."""
        variety = VARIETIES[self.name]
        if self.brill_susstrunk:
            variety = variety._replace(adapting_cones=BRILL_SUSSTRUNK)
        return ModelSettings(
            variety=variety,
            white=self.conditions.white_xyz,
            adapting_luminance=self.conditions.adapting_luminance,
            background=self.conditions.background,
            surround=self.conditions.surround_factors,
            discount_illuminant=float(self.conditions.discount_illuminant),
            steady_shadows=float(self.steady_shadows),
        )

    @cached_property
    def _model(self) -> Model:
        return set_up_model(self.settings, IDENTITY)

    def _into(self, xyz: ArrayLike, write: Callable[[Appearance], Sequence[Any]]) -> Array:
        return _for_each_colour("xyz", xyz, lambda colour: write(into_model(colour, self._model)))

    def _out_of(self, name: str, values: ArrayLike, read: Callable[[Vec3], Appearance]) -> Array:
        return _for_each_colour(name, values, lambda given: out_of_model(read(given), self._model))

    def to_jmh(self, xyz: ArrayLike) -> Array:
        """Lightness, colourfulness, and hue in degrees from 0 up to 360."""
        return self._into(xyz, coordinates.as_jmh)

    def from_jmh(self, jmh: ArrayLike) -> Array:
        """Hue may be any angle. An M under 0 reads as 0."""
        return self._out_of("jmh", jmh, coordinates.of_jmh)

    def to_jab(self, xyz: ArrayLike) -> Array:
        """J, C cos h and C sin h."""
        return self._into(xyz, lambda seen: coordinates.as_jab(seen, self._model.C_per_M))

    def from_jab(self, jab: ArrayLike) -> Array:
        return self._out_of("jab", jab, lambda v: coordinates.of_jab(v, self._model.C_per_M))

    def to_ucs(self, xyz: ArrayLike) -> Array:
        """J', a' and b' of CAM02-UCS or CAM16-UCS, in which distance is colour difference."""
        self.require_ucs()
        return self._into(xyz, coordinates.as_ucs)

    def from_ucs(self, ucs: ArrayLike) -> Array:
        self.require_ucs()
        return self._out_of("ucs", ucs, coordinates.of_ucs)

    def require_ucs(self) -> None:
        if not self.settings.variety.has_scale_factor:
            having = [name for name, variety in VARIETIES.items() if variety.has_scale_factor]
            raise LutbakeError(
                f"{self.name} has no uniform colour space. These have one: {', '.join(having)}."
            )

    def correlates(self, xyz: ArrayLike) -> Correlates:
        """J, C, h, Q, M, s and H, each of shape (...)."""
        stacked = self._into(xyz, lambda seen: correlates(seen, self._model))
        return Correlates(*np.moveaxis(stacked, -1, 0))


def model(
    name: str,
    conditions: str | Conditions = DEFAULT_CONDITIONS,
    *,
    white: str | ArrayLike | None = None,
    adapting_luminance: float | None = None,
    background: float | None = None,
    surround: str | Sequence[float] | None = None,
    discount_illuminant: bool | None = None,
    brill_susstrunk: bool = False,
    steady_shadows: bool = False,
) -> AppearanceModel:
    """One of `MODELS` under one of `CONDITIONS`, any part of which a keyword replaces.

    `brill_susstrunk` gives CIECAM02 their repair of the CAT02 matrix. `steady_shadows` limits
    CIECAM's scale factor sooner than Gill does, so that an edit cannot turn dark noise to specks.

    >>> cam = model("cam16", white=(95.05, 100, 108.88), adapting_luminance=318.31)
    >>> cam.from_jmh(cam.to_jmh([0, 0, 50])).round(9).tolist() == [0, 0, 50]
    True
    """
    chosen = conditions_from(
        conditions,
        white=white,
        adapting_luminance=adapting_luminance,
        background=background,
        surround=surround,
        discount_illuminant=discount_illuminant,
    )
    return AppearanceModel(name, chosen, brill_susstrunk, steady_shadows)


def _for_each_colour(
    name: str, colours: ArrayLike, formula: Callable[[Vec3], Sequence[Any]]
) -> Array:
    try:
        array = np.asarray(colours)
    except ValueError as error:
        raise LutbakeError(f"{name} must be an array with rows of equal length.") from error
    if array.dtype.kind not in "fiu" or array.shape[-1:] != (3,):
        raise LutbakeError(
            f"{name} must be numbers of shape (..., 3), not {array.dtype} of shape {array.shape}."
        )
    rows = array.reshape(-1, 3)
    # The arm of a select that is not taken may overflow or divide by zero.
    with np.errstate(all="ignore"):
        pieces = [
            np.column_stack(formula(Vec3(*np.array(piece.T, np.float64, order="C"))))
            for piece in np.split(rows, range(_PIECE, len(rows), _PIECE))
        ]
    result: Array = np.concatenate(pieces)
    result[~np.isfinite(rows).all(axis=1)] = np.nan
    return result.reshape(*array.shape[:-1], result.shape[-1])
