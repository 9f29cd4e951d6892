"""Gives new `ast` nodes the position of the node that they replace, so that the result compiles."""

from __future__ import annotations

from ast import AST
from typing import Any


class Positions:
    """The positions for one rewrite. It looks at no node twice, so its time is linear."""

    def __init__(self) -> None:
        self._seen: dict[int, object] = {}

    def give(self, new: Any, replaced: AST, source: AST) -> None:
        """Fills in `new`, a node or a list, from `source`. Parts of `replaced` are left alone."""
        position, seen = source.__dict__, self._seen
        old = replaced.__dict__.values()
        kept = {id(replaced), *map(id, old)}
        waiting = [new]
        has_items = False
        for value in waiting:
            if id(value) in kept:
                continue
            if type(value) is list:
                if value and not has_items:
                    has_items = True
                    kept.update([id(item) for each in old if type(each) is list for item in each])
                waiting += value
            elif isinstance(value, AST) and id(value) not in seen:
                seen[id(value)] = value
                own = value.__dict__
                waiting += own.values()
                if "col_offset" not in own and "lineno" in value._attributes:
                    own["col_offset"] = position.get("col_offset", 0)
                    # An end that belongs to another start could come before it.
                    if "lineno" not in own:
                        own["lineno"] = position["lineno"]
                        own["end_lineno"] = position.get("end_lineno")
                        own["end_col_offset"] = position.get("end_col_offset")
