"""Gamut checks, the models' domain and range, adaptation matrices, plots and ICC profiles."""
