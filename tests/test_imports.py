"""Imports run one way through the package."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import lutbake

PACKAGE = Path(lutbake.__file__).parent
# A part may import from its own folder and from the rows above it.
LAYERS = [
    {"errors"},
    {"files", "settings"},
    {"kernel"},
    {"maths"},
    {"native", "spaces"},
    {"cam"},
    {"stages"},
    {"pipeline"},
    {"recipe"},
    {"images"},
    {"luts", "shaders", "hosts", "demo"},
    {"analysis"},
    {"cli"},
    {"__main__"},
]
LAYER_OF = {part: depth for depth, parts in enumerate(LAYERS) for part in parts}


def imports_by_module():
    """Each module's imports from the package, those inside functions included."""
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
    }
    del paths["lutbake.__init__"]
    graph = {}
    for module, path in paths.items():
        names = set()
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{module} has a relative import"
                names.update([node.module, *(f"{node.module}.{a.name}" for a in node.names)])
                # The top-level names are for users, and would hide a part's real source.
                assert node.module != "lutbake" or all(
                    alias.name in {"__version__", *LAYER_OF} for alias in node.names
                ), f"{module} imports through the package's front door"
        graph[module] = names & paths.keys()
    return graph


def test_no_part_imports_from_a_later_one():
    backwards = [
        f"{module} imports {name}"
        for module, names in imports_by_module().items()
        for name in names
        if (theirs := name.split(".")[1]) != (own := module.split(".")[1])
        and LAYER_OF[theirs] >= LAYER_OF[own]
    ]
    assert backwards == []


def test_no_modules_import_each_other():
    graph = imports_by_module()
    assert "lutbake.kernel.graph" in graph["lutbake.kernel.vocabulary"]
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)
