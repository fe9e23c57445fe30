"""The vocabulary that formulas are written in, its tracer, and the printers of C."""
