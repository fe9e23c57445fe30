"""The tuned path: building the generated C into a library, loading it, and running arrays."""
