"""Baking pipelines into LUT files, reading such files, and measuring how wrong they are."""
