"""Appearance models of the CIECAM family that accept any input, by Gill's method."""
