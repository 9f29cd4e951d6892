"""Copies an `ast` node with some fields changed, and warns if paired lists no longer pair up."""

from __future__ import annotations

import ast
import warnings
from typing import Any

from peripaton.adaptive.copying import Changes

PAIRED_LISTS: dict[type, list[tuple[str, str]]] = {
    ast.Compare: [("ops", "comparators")],
    ast.Dict: [("keys", "values")],
    ast.MatchClass: [("kwd_attrs", "kwd_patterns")],
    ast.MatchMapping: [("keys", "patterns")],
    ast.arguments: [("kwonlyargs", "kw_defaults"), ("args", "defaults")],
}
"""The lists of a node whose items belong together by position, counted from the end."""


def rebuild_node(node: Any, changes: Changes) -> Any:
    new = ast.AST.__new__(type(node))
    new.__dict__ = node.__dict__ | changes
    return new


def rebuild_node_with_pairs(node: Any, changes: Changes) -> Any:
    """Only a warning, since the function may yet mend the node when it is given an ancestor."""
    new = rebuild_node(node, changes)
    for left, right in PAIRED_LISTS[type(node)]:
        if _is_out_of_step(node, new, left, right):
            name = type(node).__name__
            warnings.warn(
                f"`rewrite` has put `{name}.{left}` and `{name}.{right}` out of step; "
                f"select the `{name}`, and change both lists in your function",
                RuntimeWarning,
                stacklevel=1,
            )
    return new


def _is_out_of_step(old: Any, new: Any, left: str, right: str) -> bool:
    if right != "defaults":
        return len(getattr(new, left, ())) != len(getattr(new, right, ()))
    # Any number of defaults is valid, so see whether one has moved to another parameter.
    before, after = _default_owners(old), _default_owners(new)
    names = _positional_names(old)
    return any(name in names and before.get(key, name) != name for key, name in after.items())


def _positional_names(arguments: Any) -> list[Any]:
    parameters = [*getattr(arguments, "posonlyargs", ()), *getattr(arguments, "args", ())]
    return [getattr(each, "arg", None) for each in parameters]


def _default_owners(arguments: Any) -> dict[int, str]:
    defaults = getattr(arguments, "defaults", ())
    pairs = zip(reversed(defaults), reversed(_positional_names(arguments)), strict=False)
    return {id(default): name for default, name in pairs}
