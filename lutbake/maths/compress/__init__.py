"""Hue-preserving, invertible compression of scene light."""
