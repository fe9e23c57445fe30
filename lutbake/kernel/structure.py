"""Nested tuples of values: taking them apart into leaves and putting them back together."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar, cast

Tree = TypeVar("Tree")


def named_leaves(tree: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    """Each leaf, with the field names (or positions) that lead to it."""
    if not isinstance(tree, tuple):
        yield path, tree
        return
    names = getattr(tree, "_fields", None) or map(str, range(len(tree)))
    for name, branch in zip(names, tree, strict=True):
        yield from named_leaves(branch, (*path, name))


def leaves(tree: Any) -> list[Any]:
    if not isinstance(tree, tuple):
        return [tree]
    return [leaf for branch in tree for leaf in leaves(branch)]


def map_leaves(function: Callable[..., Any], tree: Tree, *others: Tree) -> Tree:
    """Apply `function` to matching leaves of trees that have one shape."""
    if not isinstance(tree, tuple):
        return cast("Tree", function(tree, *others))
    rows = zip(tree, *cast("tuple[tuple[Any, ...], ...]", others), strict=True)
    branches = [map_leaves(function, *row) for row in rows]
    return cast("Tree", getattr(type(tree), "_make", tuple)(branches))


def shaped_like(tree: Tree, new_leaves: Iterable[Any]) -> Tree:
    supply = iter(new_leaves)
    return map_leaves(lambda _: next(supply), tree)
