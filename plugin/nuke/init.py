"""Nuke runs this in every mode. An exception here would stop later plug-ins from loading."""

import traceback

try:
    import lutbake_nuke.startup

    lutbake_nuke.startup.add_callbacks_and_viewers()
except Exception:
    print(f"lutbake: The Nuke package did not load.\n{traceback.format_exc()}")
