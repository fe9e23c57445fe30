"""The ACES 2.0 output transform, by the methods of the ACES project."""
