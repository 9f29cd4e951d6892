"""`matches`: the selected objects, one at a time, each with its place in the tree."""

from __future__ import annotations

import sys
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, Generic, TypeVar

from peripaton.adaptive.conditions import Containers
from peripaton.adaptive.exploring import (
    ENTER,
    MISFITS,
    MOST_FRAMES,
    Decide,
    FastPath,
    Place,
    explore,
)
from peripaton.adaptive.tables import Tables

Node_co = TypeVar("Node_co", covariant=True)

_MOST_GENERATORS = 5_000
"""Nested generators use the C stack, which a higher recursion limit would let them overflow."""


class Match(Generic[Node_co]):
    """A selected object, and the way to it from the root.

    `rule` is the name of the rule that selected it, or `None` if there is no rule set.
    `index` is its position in a sequence, its key in a mapping, or a tuple of those where
    collections nest. It is `None` if the field holds just this object.
    """

    __slots__ = ("_place", "index", "node", "rule")

    def __init__(self, rule: Any, node: Node_co, place: Place, index: Any) -> None:
        self.rule, self.node, self._place, self.index = rule, node, place, index

    @property
    def parent(self) -> Any:
        """The object whose field holds this one, or `None` at the root."""
        return self._place and self._place[0]

    @property
    def field(self) -> str | None:
        """The name of that field."""
        return self._place and self._place[1]

    @property
    def ancestors(self) -> tuple[Any, ...]:
        """The objects above this one, from the root down to the parent."""
        above, place = [], self._place
        while place is not None:
            above.append(place[0])
            place = place[3]
        return tuple(reversed(above))

    def __repr__(self) -> str:
        rule = "" if self.rule is None else f" of {self.rule!r}"
        where = "the root" if self._place is None else f"{type(self.parent).__name__}.{self.field}"
        index = "" if self.index is None else f"[{self.index!r}]"
        return f"<match{rule}: {type(self.node).__name__} at {where}{index}>"


class Matcher:
    """`rules` are the names of a rule set's rules, or `(None,)` for a lone specification."""

    def __init__(
        self,
        tables: Tables,
        rules: Sequence[str | None],
        matching: FastPath | None,
        selecting: FastPath | None,
    ) -> None:
        self.tables, self.rules = tables, rules
        self._matching, self._selecting = matching, selecting
        self._containers = Containers(tables)

    def matches(self, root: object, decide: Decide | None = None) -> Iterator[Match[Any]]:
        """With `decide`, that gives the moves in place of the compiled code."""
        given = 0
        if self._matching and decide is None and sys.getrecursionlimit() <= _MOST_GENERATORS:
            functions, state = self._matching
            try:
                function = functions[type(root)]
                for match in self._placed(function(root, None, *state) if function else iter(())):
                    given += 1
                    yield match
                return
            except MISFITS:
                pass
        yield from islice(self._placed(self._checked(root, decide)), given, None)

    def select(self, root: object, decide: Decide | None = None) -> dict[Any, list[Any]]:
        """The objects that each rule selects."""
        if self._selecting and decide is None and sys.getrecursionlimit() <= MOST_FRAMES:
            functions, state = self._selecting
            found: list[list[Any]] = [[] for _ in self.rules]
            try:
                if function := functions[type(root)]:
                    function(root, found, *state)
                return dict(zip(self.rules, found, strict=True))
            except MISFITS:
                pass
        found = [[] for _ in self.rules]
        for rule, node, _ in self._checked(root, decide):
            found[rule].append(node)
        return dict(zip(self.rules, found, strict=True))

    def _checked(self, root: object, decide: Decide | None) -> Iterator[tuple[int, Any, Place]]:
        tables = self.tables
        selected: set[tuple[int, int]] = set()
        for event, node, move, place in explore(tables, root, tables.start, decide or tables.move):
            if event == ENTER and move[0]:
                for rule in move[0] if isinstance(move[0], tuple) else (0,):
                    if (id(node), rule) not in selected:
                        yield rule, node, place
                    if tables.cyclic:
                        selected.add((id(node), rule))

    def _placed(self, found: Iterator[tuple[int, Any, Place]]) -> Iterator[Match[Any]]:
        rules = self.rules
        keys: dict[tuple[int, str], _Keys] = {}
        for rule, node, place in found:
            index = place and place[2]
            if place is not None and index is not None:
                parent, field, _, _ = place
                if index < 0 or type(getattr(parent, field, None)) is not list:
                    if (id(parent), field) not in keys:
                        keys[id(parent), field] = self._keys_in(parent, field)
                    index = keys[id(parent), field].of(node, index)
            yield Match(rules[rule], node, place, index)

    def _keys_in(self, parent: object, field: str) -> _Keys:
        arcs = self.tables.vertices[self.tables.admitted(parent, 0)].arcs
        value = self.tables.read(parent, next(arc for arc in arcs if arc.field == field))
        return _Keys(parent, value, self._containers)


class _Keys:
    """Finds where objects stand in a field whose value is no flat list."""

    def __init__(self, parent: object, value: object, containers: Containers) -> None:
        self._kept = parent, value  # So that no `id` is used again.
        self._known: dict[tuple[int, int], Any] = {}
        self._paths: dict[int, deque[tuple[Any, ...]]] = defaultdict(deque)
        waiting: list[tuple[tuple[Any, ...], Any, tuple[int, ...]]] = [((), value, ())]
        while waiting:
            path, item, outer = waiting.pop()
            if not containers[type(item)]:
                self._paths[id(item)].append(path)
            elif id(item) not in outer:
                pairs = list(item.items() if isinstance(item, Mapping) else enumerate(item))
                inside = (*outer, id(item))
                waiting += [((*path, key), part, inside) for key, part in reversed(pairs)]

    def of(self, node: object, count: int) -> Any:
        """An object that stands in a field twice has two counts, and takes its paths in turn."""
        if (id(node), count) not in self._known:
            paths = self._paths[id(node)]
            path = paths.popleft() if paths else (max(count, ~count),)
            self._known[id(node), count] = path[0] if len(path) == 1 else path or None
        return self._known[id(node), count]
