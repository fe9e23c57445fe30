"""Shaw's invertible gamut compression of display light, in any of the appearance models."""
