"""lutbake inside Nuke. It needs only Python 3.7's standard library, and calls `lutbake`."""
