"""Keeps a standalone module from missing nodes that a later Python has added to `ast`."""

from __future__ import annotations

import ast
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

from peripaton.adaptive.attributes import is_inert, parts_of


def syntax_of_python() -> dict[str, tuple[str, ...]]:
    """The fields of each class of node in the running Python."""
    nodes = [
        cls for cls in vars(ast).values() if isinstance(cls, type) and issubclass(cls, ast.AST)
    ]
    return {cls.__name__: tuple(cls._fields) for cls in nodes}


def guard_syntax(module: dict[str, Any], known: Mapping[str, tuple[str, ...]]) -> None:
    """If `ast` has more than was `known`, has a module's functions check each tree beforehand."""
    current = syntax_of_python().items()
    if any(name not in known or {*fields} - {*known[name]} for name, fields in current):
        for name in {"select", "run", "matches", "rewrite"} & module.keys():
            module[name] = _guarded(module[name], known)


def _guarded(function: Callable[..., Any], known: Mapping[str, tuple[str, ...]]) -> Any:
    @wraps(function)
    def guarded(root: object, *others: Any, **options: Any) -> Any:
        waiting, seen = [root], {id(root): root}
        while waiting:
            value = waiting.pop()
            if isinstance(value, ast.AST) and (novelty := _novelty(value, known)):
                raise ValueError(
                    f"this module could miss a node, since the Python that emitted it had no "
                    f"`ast.{novelty}`; emit it again with this version of Python"
                )
            for part in parts_of(value):
                if id(part) not in seen and not is_inert(type(part)):
                    seen[id(part)] = part
                    waiting.append(part)
        return function(root, *others, **options)

    return guarded


def _novelty(node: ast.AST, known: Mapping[str, tuple[str, ...]]) -> str | None:
    """A node's class if that is unknown, or else an unknown field that holds nodes."""
    cls: Any = next(base for base in type(node).__mro__ if base.__module__ in ("ast", "_ast"))
    if cls.__name__ not in known:
        return str(cls.__name__)
    for field in cls._fields:
        value = getattr(node, field, None)
        if field not in known[cls.__name__] and value and isinstance(value, ast.AST | list):
            return f"{cls.__name__}.{field}"
    return None
