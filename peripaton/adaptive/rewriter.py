"""`rewrite`: applies a function to the selected objects, and rebuilds what stands above them.

Emitted code goes through the tree, and calls a `Rewrite` at each selected object and above each
change. If that fast path raises, a loop starts again from the root. It takes the results that the
function has given already, so the function is never called twice for one place.
"""

from __future__ import annotations

from ast import AST
from collections import defaultdict, deque
from collections.abc import Callable
from enum import Enum
from types import GeneratorType
from typing import Any

from peripaton.adaptive.attributes import OWN_ITEMS
from peripaton.adaptive.conditions import Containers
from peripaton.adaptive.copying import CannotRebuild
from peripaton.adaptive.exploring import ENTER, LEAVE, MISFITS, Decide, FastPath, explore
from peripaton.adaptive.positions import Positions
from peripaton.adaptive.rebuilding import rebuilder
from peripaton.adaptive.removal import REMOVE
from peripaton.adaptive.substitution import Splice, Substitution, alone
from peripaton.adaptive.tables import Tables

Links = tuple[str, int | None, Any, Any, Any] | None
"""An object's changed children, last first: field, index, old child, new child, other links."""

_blank_node = AST.__new__


class _Rebuilders(dict[type, Callable[[Any, dict[str, Any]], Any]]):
    def __missing__(self, cls: type) -> Callable[[Any, dict[str, Any]], Any]:
        self[cls] = rebuilder(cls)
        return self[cls]


class Rewriter:
    """What all the rewrites of one traversal share."""

    def __init__(self, tables: Tables, editing: FastPath | None) -> None:
        self.tables, self._editing = tables, editing
        self.containers, self.rebuilders = Containers(tables), _Rebuilders()

    def rewrite(
        self, root: Any, function: Callable[[Any], Any], decide: Decide | None = None
    ) -> Any:
        """With `decide`, that gives the moves in place of the compiled code."""
        if not callable(function):
            raise TypeError(f"`rewrite` takes a function, not a `{type(function).__name__}`")
        try:
            return alone(self._new_root(root, Rewrite(self, function), decide), "the root")
        except CannotRebuild as refusal:
            raise self.tables.error(*refusal.args) from None

    def _new_root(self, root: object, job: Rewrite, decide: Decide | None) -> Any:
        if self._editing is not None and decide is None:
            functions, state = self._editing
            try:
                routine = functions[type(root)]
                return routine(root, job, 0, *state) if routine else root
            except MISFITS:
                if job.has_failed:
                    raise
        return self._by_loop(root, job, decide or self.tables.move)

    def _by_loop(self, root: object, job: Rewrite, decide: Decide) -> Any:
        """An object that a cyclic traversal meets again keeps its result, and so stays shared."""
        job.start_again()
        # The links of each object that has been entered and not left.
        path: list[Links] = []
        finished: dict[tuple[int, object], Any] = {}
        looped: set[tuple[int, object]] = set()
        new = root
        for event, node, move, place in explore(self.tables, root, self.tables.start, decide):
            key = id(node), move
            if event == ENTER:
                path.append(None)
                continue
            if event == LEAVE:
                new = job.rebuilt(node, links) if (links := path.pop()) else node
                new = job.replace_once(new, node) if move[0] else new
                if key in looped and new is not node:
                    raise CannotRebuild(
                        f"cannot rewrite an object of the class `{type(node).__name__}`, "
                        "since it is inside itself",
                        "bypass the field that leads back to it",
                    )
                if self.tables.cyclic:
                    finished[key] = new
            elif key in finished:
                new = finished[key]
            else:
                looped.add(key)
                continue
            if new is not node and place is not None:
                path[-1] = (place[1], place[2], node, new, path[-1])
        return new


class Rewrite:
    """One call of `rewrite`."""

    def __init__(self, rewriter: Rewriter, function: Callable[[Any], Any]) -> None:
        self._tables, self._containers = rewriter.tables, rewriter.containers
        self._rebuilders, self._function = rewriter.rebuilders, function
        self._positions = Positions()
        self.has_failed = False
        """Whether the function itself has raised."""
        # Each selected object so far, and then what the function gave for it.
        self._given: list[Any] = []
        self._to_repeat: list[Any] = []

    def replace(self, node: Any, old: object) -> Any:
        """What takes the place of the selected object `old`, which has been rebuilt as `node`."""
        try:
            new = self._function(node)
        except BaseException:
            self.has_failed = True
            raise
        self._given += old, new
        if new is node:
            return node
        if isinstance(new, AST) and isinstance(old, AST) and "lineno" in old.__dict__:
            self._positions.give(new, node, old)
            return new
        return self._accepted(new, node, old)

    def start_again(self) -> None:
        self._to_repeat, self._positions = self._given[::-1], Positions()

    def replace_once(self, node: object, old: object) -> Any:
        """As `replace`, but it first uses up the results from before `start_again`."""
        if not self._to_repeat:
            return self.replace(node, old)
        if self._to_repeat.pop() is not old:
            raise CannotRebuild(
                "the function for `rewrite` has changed the tree that it is rewriting",
                "build a new object, and do not assign to the one that is given",
            )
        new = self._to_repeat.pop()
        return node if new is node else self._accepted(new, node, old)

    def rebuilt(self, node: Any, all_links: Links) -> Any:
        """An object with its changed children."""
        new = _edited_copy(node, all_links) if issubclass(type(node), AST) else None
        if new is None:
            new = self._rebuilders[type(node)](node, self._changes(node, all_links))
        if self._positions.waiting:
            self._positions.hand_up([link[3] for link in _each_link(all_links)], node, new)
        return new

    def _changes(self, node: Any, all_links: Links) -> dict[str, Any]:
        """The new value of each field that holds a changed child."""
        changes: dict[str, Any] = {}
        links = all_links
        while links:
            field, index, _, new, links = links
            if index is None:
                changes[field] = alone(new, _field_of(node, field)) if type(new) is Splice else new
            elif index < 0 or type(items := getattr(node, field)) is not list:
                if field not in changes:
                    changes[field] = self._new_value(node, field, all_links)
            else:
                if field in changes:
                    items = changes[field]
                else:
                    items = changes[field] = items.copy()
                # The links come last first, so a splice moves no item that is still to change.
                if type(new) is Splice:
                    items[index : index + 1] = new.items or ()
                else:
                    items[index] = new
        return changes

    def _accepted(self, result: Any, node: Any, old: object) -> Any:
        new = result if type(result) is type(old) else self._understood(result, old)
        if isinstance(old, AST):
            if "lineno" in old.__dict__:
                self._positions.give(result, node, old)
            else:
                self._positions.put_off(result, node, new)
        return new

    def _understood(self, result: Any, old: object) -> Any:
        if result is None:
            raise CannotRebuild(
                f"the function for `rewrite` returned `None` for a `{type(old).__name__}`",
                "return the object to keep it, or `REMOVE` to drop it",
            )
        if isinstance(result, list) and self._containers[type(result)]:
            items = [self._understood(item, old) for item in result]
            nested = [(each.items or ()) if type(each) is Splice else (each,) for each in items]
            return Splice([item for each in nested for item in each])
        # A standalone module has its own `REMOVE`, and takes the package's too.
        if isinstance(result, Enum) and result.value == REMOVE.value:
            return Splice(None)
        # `ast.NodeTransformer` splices any iterable, so these are likely mistakes.
        is_nodes = type(result) is tuple and any(isinstance(each, AST) for each in result)
        if is_nodes or isinstance(result, GeneratorType):
            raise CannotRebuild(
                f"the function for `rewrite` returned a `{type(result).__name__}`",
                "return a list to put several objects in the place of one",
            )
        return result

    def _new_value(self, node: object, field: str, all_links: Links) -> Any:
        """The new value of a field that is no flat list."""
        tables, where = self._tables, _field_of(node, field)
        arcs = tables.vertices[tables.admitted(node, 0)].arcs
        arc = next(arc for arc in arcs if arc.field == field)
        if arc.shape == "computed" and field != OWN_ITEMS:
            raise CannotRebuild(
                f"cannot rebuild `{type(node).__name__}`, since {where} is computed and not stored",
                "give `ClassGraph.of` the attributes that hold its children, with `fields=`",
            )
        value = tables.read(node, arc)
        links = [link for link in _each_link(all_links) if link[0] == field]
        # An object may stand there twice and change once, so all are listed as they were counted.
        is_flat = links[0][1] >= 0
        olds = list(tables.steady_items(value, arc.type) if is_flat else tables.contents(node, arc))
        news = {max(index, ~index): new for _, index, _, new, _ in links}
        results: dict[int, deque[Any]] = defaultdict(deque)
        for count, old in enumerate(olds):
            results[id(old)].append(news.get(count, old))
        return Substitution(results, self._containers, where).applied_to(value)


def _edited_copy(node: AST, links: Links) -> AST | None:
    """A short cut for `ast`. `None` unless each change is one for one, in a field or a list."""
    old_fields = node.__dict__
    fields = old_fields.copy()
    while links:
        field, index, _, child, links = links
        if type(child) is Splice:
            return None
        if index is None:
            fields[field] = child
        elif index >= 0 and type(items := fields.get(field)) is list:
            if items is old_fields[field]:
                items = fields[field] = items.copy()
            items[index] = child
        else:
            return None
    new = _blank_node(type(node))
    new.__dict__ = fields
    return new


def _field_of(node: object, field: str) -> str:
    return f"`{type(node).__name__}.{field}`"


def _each_link(links: Links) -> list[Any]:
    found = []
    while links:
        found.append(links)
        links = links[4]
    return found
