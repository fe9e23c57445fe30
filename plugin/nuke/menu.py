"""Nuke runs this with the GUI only. An exception here would stop later plug-ins from loading."""

import traceback

try:
    import lutbake_nuke.startup

    lutbake_nuke.startup.add_menu()
except Exception:
    print(f"lutbake: The Nuke menu did not load.\n{traceback.format_exc()}")
