"""Colour spaces and views from OpenColorIO configs, as lists of steps."""
