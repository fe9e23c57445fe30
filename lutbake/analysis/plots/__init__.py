"""Plots as matplotlib figures. `canvas.save` writes one as a PNG or an SVG."""

from lutbake.analysis.submodules import on_first_use

__getattr__ = on_first_use(__name__)
