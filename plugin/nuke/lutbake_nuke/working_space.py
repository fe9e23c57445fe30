"""Finds the script's working space among the spaces that the nodes offer."""

import re

import nuke

from lutbake_nuke.installation import recorded

# What "linear" means under Nuke's own colour management, and in its nuke-default config.
_NUKES_LINEAR = "Linear Rec.709 (sRGB)"


def _spellings(knob):
    """A menu item may be a role with its space, as in "scene_linear\\tscene_linear (ACEScg)"."""
    items = [item.split("\t") for item in knob.values()]
    fields = next((item for item in items if knob.value() in item), [knob.value()])
    for field in fields:
        role = re.fullmatch(r"\w+ \((.+)\)", field)
        yield field
        if role:
            yield role.group(1)


def working_space():
    """The nodes' name for it, or None if they do not have it."""
    root = nuke.root()
    if root["colorManagement"].value() != "OCIO":
        return _NUKES_LINEAR
    known = {**recorded()["spaces"], "linear": _NUKES_LINEAR}
    names = [spelling.lower() for spelling in _spellings(root["workingSpaceLUT"])]
    return next((known[name] for name in names if name in known), None)


def adopt(node):
    """Set a node's input space to the working space, or say that it could not be done."""
    space = working_space()
    if space:
        node["input_space"].setValue(space)
    else:
        nuke.warning(
            f"lutbake: The working space {nuke.root()['workingSpaceLUT'].value()!r} is not in "
            f"the menu of {node.name()}, which assumes {node['input_space'].value()}."
        )
