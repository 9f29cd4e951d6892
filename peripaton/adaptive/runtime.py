"""Hand-written support for emitted `run` and `select`: the four walks of stdlib/adaptive/walks.per.

Emitted code decides where to go. A walk calls the wrappers, remembers what a cyclic traversal has
seen, and takes over with a loop where a tree is too deep for recursion.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from peripaton.adaptive.exploring import MISFITS, MOST_FRAMES, FastPath, placed_children
from peripaton.adaptive.tables import Move, State, Tables
from visicalc.diagnostics.wording import did_you_mean

Wrapper = Callable[[Any], object] | None


class Walk:
    """One traversal of one root. It notes what is selected, and calls the visitor, if any."""

    def __init__(self, tables: Tables, visitor: object = None) -> None:
        self.tables = tables
        self.visitor = visitor
        self.found: list[Any] = []
        self.wrappers: dict[type, tuple[Wrapper, Wrapper]] = {}

    def find_wrappers(self, node: object) -> tuple[Wrapper, Wrapper]:
        """As in dispatch, the most specific class counts, for `before` and `after` apart."""
        cls, tables = type(node), self.tables
        if tables.origins is None:
            names = tables.vertices[tables.admitted(node, 0)].lineage
        else:
            names = tuple(each.__name__ for each in cls.__mro__[:-1])
        pair = self.wrappers[cls] = self._wrapper("before_", names), self._wrapper("after_", names)
        return pair

    def _wrapper(self, prefix: str, names: tuple[str, ...]) -> Wrapper:
        for name in names if self.visitor is not None else ():
            found: Wrapper = getattr(self.visitor, prefix + name, None)
            if found is not None:
                return found
        return None

    def call(self, node: object, moment: int) -> None:
        """Calls an object's wrapper: 0 is `before`, and 1 is `after`."""
        wrapper = (self.wrappers.get(type(node)) or self.find_wrappers(node))[moment]
        if wrapper is not None:
            wrapper(node)

    def enter(self, node: object, move: Move) -> bool:
        """Whether to go into an object's fields, and then to `leave` it."""
        if move[0]:
            self.found.append(node)
        if self.visitor is not None:
            self.call(node, 0)
        return True

    def leave(self, node: object) -> None:
        if self.visitor is not None:
            self.call(node, 1)

    def from_root(self, root: object) -> None:
        tables = self.tables
        self.deeply(root, tables.move(tables.admitted(root, 0), tables.start, root))

    def deeply(self, node: object, move: Move) -> None:
        """Traverses an object with a stack of its own."""
        path = [(node, move, self._children(node, move))] if self.enter(node, move) else []
        while path:
            for child, move, _ in path[-1][2]:
                # Brent's cycle detection: the landmark moves down whenever the depth doubles.
                landmark = path[(1 << (len(path).bit_length() - 1)) - 1]
                if landmark[0] is child and landmark[1] == move and not self.tables.cyclic:
                    raise self.tables.cycle(child)
                if self.enter(child, move):
                    if move[1]:
                        path.append((child, move, self._children(child, move)))
                        break
                    self.leave(child)
            else:
                self.leave(path.pop()[0])

    def _children(self, node: object, move: Move) -> Iterator[tuple[object, Move, object]]:
        return placed_children(self.tables, node, move, None, self.tables.move)


class SuccessfulWalk(Walk):
    """Puts off each `before` until an object at or under it is selected."""

    def __init__(self, tables: Tables, visitor: object = None) -> None:
        super().__init__(tables, visitor)
        self._pending: list[object] = []

    def enter(self, node: object, move: Move) -> bool:
        self._pending.append(node)
        if move[0]:
            for waiting in self._pending:
                self.call(waiting, 0)
            self._pending.clear()
        return True

    def leave(self, node: object) -> None:
        if self._pending:
            self._pending.pop()
        else:
            self.call(node, 1)


class CyclicWalk(Walk):
    """Enters an object once for each state."""

    def __init__(self, tables: Tables, visitor: object = None) -> None:
        super().__init__(tables, visitor)
        # Holds the objects too, so that no `id` is used again.
        self._seen: dict[tuple[int, Move], object] = {}

    def enter(self, node: object, move: Move) -> bool:
        if (id(node), move) in self._seen:
            return False
        self._seen[id(node), move] = node
        return super().enter(node, move)


class CyclicSuccessfulWalk(CyclicWalk, SuccessfulWalk):
    """Both variations at once."""


class Runner:
    """`visits` is the root's dispatch table on the checked path, and `selects` the fast path.

    Code emitted by version 0.1 gives the fast path as a bare table.
    """

    def __init__(
        self,
        tables: Tables,
        mode: str,
        visits: dict[type, Any],
        selects: FastPath | dict[type, Any] | None,
        successful: bool,
    ) -> None:
        self.tables, self.mode = tables, mode
        self._visits = visits
        self._selects = FastPath(selects, ()) if isinstance(selects, dict) else selects
        self._state: tuple[State, ...] = (tables.start,) if mode == "dynamic" else ()
        self._selecting = CyclicWalk if tables.cyclic else Walk
        self._running: type[Walk] = self._selecting
        if successful:
            self._running = CyclicSuccessfulWalk if tables.cyclic else SuccessfulWalk
        self._last_checked: object = None

    def select(self, root: object) -> list[Any]:
        if self._selects is None:
            self._traverse(root, walk := self._selecting(self.tables))
            if self.tables.cyclic:
                return list({id(node): node for node in walk.found}.values())
            return walk.found
        if sys.getrecursionlimit() <= MOST_FRAMES:
            functions, state = self._selects
            found: list[Any] = []
            try:
                if select := functions[type(root)]:
                    select(root, found, *state)
                return found
            except MISFITS:
                pass  # The loop gets through, or says what is wrong.
        walk = Walk(self.tables)
        if root is not None:
            walk.from_root(root)
        return walk.found

    def run(self, root: object, visitor: object) -> None:
        self.check_wrappers(visitor)
        self._traverse(root, self._running(self.tables, visitor))

    def _traverse(self, root: object, walk: Walk) -> None:
        visit = self._visits.get(type(root)) or self.tables.late(self._visits, root, 0)
        visit(root, walk, 0, *self._state)

    def check_wrappers(self, visitor: object) -> None:
        """A wrapper for no class of the graph is ignored, unless it looks like a misspelling."""
        signature = type(visitor), tuple(getattr(visitor, "__dict__", ()))
        if signature == self._last_checked:
            return
        vertices = self.tables.vertices.values()
        known = {name.rpartition(".")[2] for vertex in vertices for name in vertex.lineage}
        for method in dir(visitor):
            moment, _, name = method.partition("_")
            if moment in ("before", "after") and name and name not in known:
                alike = [f"{moment}_{k}" for k in known if _is_near(name, k)]
                if hint := did_you_mean(method, alike):
                    message = f"the wrapper `{method}` names the unknown class `{name}`"
                    raise self.tables.error(message, hint)
        prefixes = {method.partition("_")[0] for method in dir(visitor) if "_" in method}
        if "visit" in prefixes and not prefixes & {"before", "after"}:
            warnings.warn(
                f"the visitor `{type(visitor).__name__}` has `visit_` methods and no wrapper, so "
                "none of it will run; name them `before_Class` or `after_Class`",
                stacklevel=4,
            )
        self._last_checked = signature


def _is_near(name: str, known: str) -> bool:
    """Stricter than other hints are, since a near miss here is an error."""
    is_alike = name[0].lower() == known[:1].lower()
    return is_alike and did_you_mean(name, [known], cutoff=0.75) is not None
