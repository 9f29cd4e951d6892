"""The class graph of Python's own `ast` nodes. Most programs start with it, so it is cached."""

from __future__ import annotations

import ast
from collections.abc import Iterable
from typing import Any

from peripaton.adaptive.compiler import Description, cached
from peripaton.adaptive.syntax_guard import syntax_of_python


def node_graph(roots: Iterable[str]) -> tuple[Description, tuple[str, ...]]:
    """The graph of the nodes with some names, and its commonest classes.

    It leaves out the subclasses that libraries add.
    """
    names = tuple(roots)

    def reflect_nodes() -> tuple[Description, tuple[str, ...]]:
        from peripaton.adaptive.reflection import reflect

        found = reflect([vars(ast)[name] for name in names], {}, {}, {}, only=_is_node)
        return found.description, found.common

    return cached(("nodes", names, syntax_of_python()), reflect_nodes)


def are_all_nodes(roots: Iterable[Any]) -> bool:
    """Whether some roots are nodes, and no library has a subclass of any node."""
    if not all(isinstance(root, type) and _is_node(root) for root in roots):
        return False
    found = [ast.AST]
    for cls in found:
        found += cls.__subclasses__()
    return all(map(_is_node, found))


def _is_node(cls: type) -> bool:
    return cls.__module__ in ("ast", "_ast") and issubclass(cls, ast.AST)
