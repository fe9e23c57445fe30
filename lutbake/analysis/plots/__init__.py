"""Plots as matplotlib figures. `canvas.save` writes one as a PNG or an SVG."""
