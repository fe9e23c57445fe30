"""A viewer process for each display preset."""

import nuke

from lutbake_nuke import graph, working_space
from lutbake_nuke.installation import recorded

_made = []


def _make(preset):
    node = graph.create("DisplayRender", in_panel=False)
    node["preset"].setValue(preset)
    working_space.adopt(node)
    _made.append(node)
    return node


def register():
    for preset in recorded()["presets"]:
        nuke.ViewerProcess.register(f"ACES 2.0 {preset} (lutbake)", _make, (preset,))


def follow_working_space():
    """Viewer processes outlive a script, so they cannot keep the space that they began with."""
    for node in list(_made):
        try:
            working_space.adopt(node)
        except ValueError:  # Nuke has deleted the node.
            _made[:] = [other for other in _made if other is not node]
