"""Work on the selected nodes by calling `lutbake`. Scripts may call these too."""

import json
import os
import tempfile

from lutbake_nuke import graph
from lutbake_nuke.installation import run_lutbake


def _write_recipe(chain, path):
    run_lutbake("nodes", "--read", "-", f"--save-recipe={path}", given=json.dumps(chain))


def _export(verb, path, options):
    with tempfile.TemporaryDirectory() as folder:
        recipe = os.path.join(folder, "nodes.toml")
        _write_recipe(graph.selected_chain(), recipe)
        return "".join(run_lutbake(verb, os.path.abspath(path), "--recipe", recipe, *options))


def save_recipe(path):
    _write_recipe(graph.selected_chain(), path)
    return f"Wrote {path}"


def bake_lut(path, *options):
    """`options` are further words for `lutbake bake`. Returns its report."""
    return _export("bake", path, options)


def export_shader(path, *options):
    """`options` are further words for `lutbake shader`. Returns its report."""
    return _export("shader", path, options)


def nodes_from_recipe(path):
    chain, _ = run_lutbake("nodes", "--json", f"--recipe={path}")
    return graph.build(json.loads(chain))
