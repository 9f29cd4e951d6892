"""`rewrite`: applies a function to the selected objects, and rebuilds what stands above them.

It has two phases. The first, which is emitted code where it can be, only reads the tree, and logs
an `Edit` for each object that is selected or is above one. The second goes through that log, which
is in post-order. So selection sees the tree as it was, and no phase is limited by depth.
"""

from __future__ import annotations

import sys
from ast import AST
from collections import defaultdict, deque
from collections.abc import Callable, Mapping
from enum import Enum
from typing import Any, NamedTuple

from peripaton.adaptive.attributes import OWN_ITEMS
from peripaton.adaptive.conditions import Containers
from peripaton.adaptive.copying import CannotRebuild, refilled
from peripaton.adaptive.exploring import (
    AGAIN,
    ENTER,
    MISFITS,
    MOST_FRAMES,
    Decide,
    FastPath,
    explore,
)
from peripaton.adaptive.positions import Positions
from peripaton.adaptive.rebuilding import rebuilder
from peripaton.adaptive.removal import REMOVE
from peripaton.adaptive.tables import Tables

Edit = list[Any]
"""`[new, old, is_selected, links]`. `new` is `old` until the second phase has reached it."""

Links = tuple[str, int | None, Edit, Any] | None
"""The edits in an object's fields, last first: a field, an index, an edit, and the other links."""


class _Splice(NamedTuple):
    """Stands for the items that take one object's place. With `None`, the object is removed."""

    items: list[Any] | None


class Rewriter:
    def __init__(self, tables: Tables, editing: FastPath | None) -> None:
        self.tables, self._editing = tables, editing
        self._containers = Containers(tables)
        self._rebuilders: dict[type, Callable[[Any, dict[str, Any]], Any]] = {}

    def rewrite(
        self, root: Any, function: Callable[[Any], Any], decide: Decide | None = None
    ) -> Any:
        """With `decide`, that gives the moves in place of the compiled code."""
        if not callable(function):
            raise TypeError(f"`rewrite` takes a function, not a `{type(function).__name__}`")
        looped: list[Edit] = []
        log = self._fast_log(root) if decide is None else None
        if log is None:
            log = self._checked_log(root, decide or self.tables.move, looped)
        self._apply(log, function)
        for new, old, _, _ in looped:
            if new is not old:
                raise self.tables.error(
                    f"cannot rewrite an object of the class `{type(old).__name__}`, "
                    "since it is inside itself",
                    "bypass the field that leads back to it",
                )
        return self._alone(log[-1][0], "the root") if log else root

    def _fast_log(self, root: object) -> list[Edit] | None:
        if self._editing is None or sys.getrecursionlimit() > MOST_FRAMES:
            return None
        functions, state = self._editing
        log: list[Edit] = []
        try:
            if function := functions[type(root)]:
                function(root, log, *state)
        except MISFITS:
            return None
        return log

    def _checked_log(self, root: object, decide: Decide, looped: list[Edit]) -> list[Edit]:
        """An object that a cyclic traversal meets again keeps its edit, and so stays shared."""
        log: list[Edit] = []
        path: list[Edit] = []
        finished: dict[tuple[int, object], Edit] = {}
        unfinished: dict[tuple[int, object], Edit] = {}
        for event, node, move, place in explore(self.tables, root, self.tables.start, decide):
            key = id(node), move
            if event == ENTER:
                path.append(edit := [node, node, move[0], None])
                unfinished[key] = edit
                continue
            if event == AGAIN and key in unfinished:
                looped.append(unfinished[key])
                continue
            edit = finished[key] if event == AGAIN else path.pop()
            if self.tables.cyclic:
                finished[key] = edit
            unfinished.pop(key, None)
            if edit[2] or edit[3]:
                if event != AGAIN:
                    log.append(edit)
                if place is not None:
                    path[-1][3] = (place[1], place[2], edit, path[-1][3])
        return log

    def _apply(self, log: list[Edit], function: Callable[[Any], Any]) -> None:
        positions = Positions()
        # By edit: new nodes that wait for the position of an ancestor, since the node that they
        # replace has none. Each entry is a pair of a new and an old node, or a list of entries.
        waiting: dict[int, list[Any]] = {}
        for edit in log:
            _, old, is_selected, links = edit
            node = self._rebuilt(old, links) if links else old
            if waiting and links:
                _hand_up(edit, waiting, positions)
            if is_selected and (new := function(node)) is not node:
                if isinstance(old, AST):
                    if "lineno" in old.__dict__:
                        positions.give(new, node, old)
                    else:
                        waiting.setdefault(id(edit), []).append((new, node))
                node = new if type(new) in self._rebuilders else self._understood(new, old)
            edit[0] = node

    def _understood(self, result: Any, old: object) -> Any:
        if result is None:
            raise self.tables.error(
                f"the function for `rewrite` returned `None` for a `{type(old).__name__}`",
                "return the object to keep it, or `REMOVE` to drop it",
            )
        # A standalone module has its own `REMOVE`, and takes the package's too.
        if isinstance(result, Enum) and result.value == REMOVE.value:
            return _Splice(None)
        if isinstance(result, list) and self._containers[type(result)]:
            return _Splice([self._spliced_item(item, old) for item in result if item is not REMOVE])
        return result

    def _spliced_item(self, item: Any, old: object) -> Any:
        return self._understood(item, old) if item is None else item

    def _rebuilt(self, node: Any, all_links: Links) -> Any:
        changes: dict[str, Any] = {}
        links = all_links
        while links:
            field, index, (new, old, _, _), links = links
            if new is old:
                continue
            if index is None:
                is_splice = type(new) is _Splice
                changes[field] = self._alone(new, _field_of(node, field)) if is_splice else new
            elif index < 0 or type(items := getattr(node, field)) is not list:
                if field not in changes:
                    changes[field] = self._new_value(node, field, all_links)
            else:
                if field in changes:
                    items = changes[field]
                else:
                    items = changes[field] = items.copy()
                if type(new) is _Splice:
                    items[index : index + 1] = new.items or ()
                else:
                    items[index] = new
        if not changes:
            return node
        try:
            rebuild = self._rebuilders.get(type(node))
            if rebuild is None:
                rebuild = self._rebuilders[type(node)] = rebuilder(type(node))
            return rebuild(node, changes)
        except CannotRebuild as refusal:
            raise self.tables.error(*refusal.args) from None

    def _alone(self, new: Any, where: str) -> Any:
        """What takes the place of an object that stands in no sequence."""
        if type(new) is not _Splice:
            return new
        if new.items is not None:
            raise self.tables.error(
                f"the function for `rewrite` returned a list for {where}, where one object stands",
                "return one object, or select the object above and rebuild that",
            )
        return None

    def _new_value(self, node: object, field: str, links: Links) -> Any:
        """The new value of a field that is no flat list. Its objects are found by identity."""
        where = _field_of(node, field)
        arcs = self.tables.vertices[self.tables.admitted(node, 0)].arcs
        arc = next(arc for arc in arcs if arc.field == field)
        if arc.shape == "computed" and field != OWN_ITEMS:
            raise self.tables.error(
                f"cannot rebuild `{type(node).__name__}`, since {where} is computed and not stored",
                "give `ClassGraph.of` the attributes that hold its children, with `fields=`",
            )
        results: dict[int, deque[Any]] = defaultdict(deque)
        while links:
            name, _, (new, old, _, _), links = links
            if name == field:
                results[id(old)].appendleft(new)
        value = self.tables.read(node, arc)
        try:
            for in_keys in (False, True):
                if any(results.values()):
                    value = self._alone(self._substituted(value, results, in_keys, where), where)
        except CannotRebuild as refusal:
            raise self.tables.error(*refusal.args) from None
        if any(id(new) != key for key, left in results.items() for new in left):
            raise self.tables.error(
                f"cannot rebuild what {where} holds, since it is no collection and no object of "
                "the class graph",
                "pass its class to `ClassGraph.of`, and declare the field's type",
            )
        return value

    def _substituted(
        self, value: Any, results: dict[int, deque[Any]], in_keys: bool, where: str
    ) -> Any:
        """A value with each object replaced by its next result, however collections nest."""
        # For each open collection: itself, its parts, and the new parts so far.
        path: list[tuple[Any, list[Any], list[Any]]] = [(None, [value], [])]
        inside: set[int] = set()
        while True:
            collection, parts, done = path[-1]
            if len(done) < len(parts):
                part = parts[len(done)]
                if results.get(id(part)):
                    done.append(results[id(part)].popleft())
                elif self._containers[type(part)] and id(part) not in inside:
                    inside.add(id(part))
                    is_by_values = isinstance(part, Mapping) and not in_keys
                    path.append((part, list(part.values() if is_by_values else part), []))
                else:
                    done.append(part)
                continue
            path.pop()
            if not path:
                return done[0]
            inside.remove(id(collection))
            is_same = all(new is old for new, old in zip(done, parts, strict=True))
            path[-1][2].append(
                collection if is_same else self._refill(collection, done, in_keys, where)
            )

    def _refill(self, collection: Any, parts: list[Any], in_keys: bool, where: str) -> Any:
        if not isinstance(collection, Mapping):
            spliced = [(part.items or ()) if type(part) is _Splice else (part,) for part in parts]
            return refilled(collection, [item for items in spliced for item in items])
        entries: dict[Any, Any] = {}
        for part, (key, value) in zip(parts, collection.items(), strict=True):
            if type(part) is _Splice:
                self._alone(part, f"an entry of a mapping in {where}")
            else:
                entries.update([(part, value) if in_keys else (key, part)])
        return refilled(collection, entries)


def _field_of(node: object, field: str) -> str:
    return f"`{type(node).__name__}.{field}`"


def _hand_up(edit: Edit, waiting: dict[int, list[Any]], positions: Positions) -> None:
    """Gives an object's position to the nodes that wait under it, or passes them to its parent."""
    _, old, _, links = edit
    entries = []
    while links:
        _, _, below, links = links
        if id(below) in waiting:
            entries.append(waiting.pop(id(below)))
    if not (isinstance(old, AST) and "lineno" in old.__dict__):
        if entries:
            waiting[id(edit)] = entries
        return
    for entry in entries:
        if isinstance(entry, list):
            entries += entry
        else:
            positions.give(*entry, old)
