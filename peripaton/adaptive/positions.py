"""Gives new `ast` nodes the position of the node that they replace, so that the result compiles."""

from __future__ import annotations

from ast import AST
from typing import Any

_LEAF, _LIST, _PLACED, _UNPLACED = range(4)


class _Sorts(dict[type, int]):
    """The sort of each class. Some classes of node, such as `arguments`, have no position."""

    def __missing__(self, cls: type) -> int:
        if not issubclass(cls, AST):
            self[cls] = _LIST if issubclass(cls, list) else _LEAF
        else:
            self[cls] = (
                _PLACED if "lineno" in cls._attributes else _UNPLACED if cls._fields else _LEAF
            )
        return self[cls]


_SORTS = _Sorts()


class Positions:
    """The positions for one rewrite. It enters no node more than twice, so its time is linear."""

    def __init__(self) -> None:
        self._seen: dict[int, object] = {}
        self.waiting: dict[int, list[Any]] = {}
        """New nodes that wait for an ancestor's position, by the `id` of what they stand under.

        An entry is the arguments of `put_off`, or a list of entries.
        """

    def put_off(self, new: Any, replaced: AST, holder: object) -> None:
        """For the replacement of a node with no position. `holder` stands for it in its parent."""
        below = self.waiting.pop(id(replaced), [])
        self.waiting.setdefault(id(holder), []).extend([(new, replaced, holder), below])

    def hand_up(self, children: list[Any], parent: object, rebuilt: object) -> None:
        """Gives a parent's position to what waits under its new children, or has it wait on."""
        entries: list[Any] = [
            self.waiting.pop(id(each)) for each in children if id(each) in self.waiting
        ]
        if isinstance(parent, AST) and "lineno" in parent.__dict__:
            for entry in entries:
                if isinstance(entry, list):
                    entries += entry
                else:
                    self.give(entry[0], entry[1], parent)
        elif entries:
            self.waiting[id(rebuilt)] = entries

    def give(self, new: Any, replaced: AST, source: AST) -> None:
        """Fills in `new`, a node or a list, from `source`. Parts of `replaced` are left alone."""
        position, sorts, seen = source.__dict__, _SORTS, self._seen
        parts, items = replaced.__dict__.values(), None
        line, column = position["lineno"], position.get("col_offset", 0)
        end_line, end_column = position.get("end_lineno"), position.get("end_col_offset")
        waiting = [new]
        for value in waiting:
            sort = sorts[type(value)]
            if not sort or value is replaced:
                continue
            if sort == _LIST:
                if value and (value[0] is replaced or value not in parts):
                    waiting += value
                continue
            own = value.__dict__
            if sort == _PLACED and "lineno" not in own:
                if value is not new and _is_part(value, parts):
                    continue
                waiting += own.values()
                own["lineno"], own["col_offset"] = line, column
                own["end_lineno"], own["end_col_offset"] = end_line, end_column
            elif id(value) not in seen and value not in parts:
                if items is None:
                    items = {id(item) for part in parts if type(part) is list for item in part}
                if id(value) not in items:
                    seen[id(value)] = value
                    waiting += own.values()
                    if sort == _PLACED:
                        own.setdefault("col_offset", 0)


def _is_part(node: AST, parts: Any) -> bool:
    for part in parts:  # noqa: SIM110 - a generator would take twice as long
        if part is node or (type(part) is list and node in part):
            return True
    return False
