"""Colours with known results, by which a host can check an exported shader."""

from pathlib import Path

from lutbake.errors import LutbakeError
from lutbake.recipe import parse_recipe, recorded_recipe
from lutbake.spaces.space import JMH

# In ACEScg: a shadow, a skin tone, a sky, and lights that lie outside the gamut.
_COLOURS = [
    (0.02, 0.015, 0.01),
    (0.4, 0.27, 0.2),
    (0.12, 0.2, 0.45),
    (1.0, 0.03, -0.02),
    (0.01, 0.8, 0.05),
    (0.03, -0.02, 1.0),
]
_JMH_COLOURS = [(12.0, 4.0, 70.0), (55.0, 18.0, 50.0), (45.0, 25.0, 250.0)]


def known_pixels(export: Path) -> list[tuple[list[float], list[float]]]:
    """Pairs of input and output, from the recipe that the export records."""
    recipe = recorded_recipe(export.read_text("utf-8", "replace").splitlines())
    if recipe is None:
        raise LutbakeError(f"{export} records no recipe, so lutbake did not export it.")
    pipeline = parse_recipe(recipe)
    given = [list(colour) for colour in _JMH_COLOURS]
    if pipeline.input_space is not JMH:
        into = pipeline.replace(
            source="ACEScg", stages=(), destination=pipeline.input_space.name, inverted=False
        )
        given = into.apply(_COLOURS).tolist()
    return list(zip(given, pipeline.reference(given).tolist(), strict=True))
