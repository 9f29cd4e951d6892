"""The loop behind `matches`, `rewrite` and `has`, and the way in to their fast path.

The fast path is emitted code that recurs and checks nothing. When it raises, the caller starts
again with `explore`: a loop over the compiler's tables, which gets through a tree of any depth, or
says what is wrong with it.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from peripaton.adaptive.tables import Move, State, Tables

Place = tuple[Any, str, int | None, Any] | None
"""An object's parent, field and index, and the parent's own place. The root's is `None`.

The index is `None` in a field of one object, and a position in a flat collection. Anywhere else
it is `~n`, where n counts the objects before this one in the field.
"""

Decide = Callable[[str, State, Any], Move]
"""Gives the move at an object, from the name of its class, its state and the object."""

MISFITS = (AttributeError, KeyError, RecursionError, TypeError, ValueError)
"""What the fast path raises at an unknown class, a missing field, a cycle or a deep tree."""

MOST_FRAMES = 3_000_000
"""The fast path does not detect cycles; it relies on `RecursionError`. Above this recursion limit
it would run out of memory first, so the loop is used."""

ENTER, LEAVE, AGAIN = range(3)


class FastPath(NamedTuple):
    """The root's function for each class, and the arguments that give it its first state."""

    functions: dict[type, Any]
    state: tuple[int, ...]


def explore(
    tables: Tables, root: object, start: State, decide: Decide
) -> Iterator[tuple[int, Any, Move, Place]]:
    """An event as each object is entered, and another as it is left.

    In a cyclic traversal, an object that has been entered with the same move gives `AGAIN`.
    """
    # Holds the objects too, so that no `id` is used again.
    seen: dict[tuple[int, object], object] = {}
    roots = [] if root is None else [(root, decide(tables.admitted(root, 0), start, root), None)]
    path: list[tuple[Any, Move, Place, Iterator[Any]]] = [(None, (False, ()), None, iter(roots))]
    while True:
        for node, move, place in path[-1][3]:
            if tables.cyclic:
                if (unseen := _unseen(tables, node, move, seen)) is None:
                    yield AGAIN, node, move, place
                    continue
                move = unseen
            else:
                # Brent's cycle detection: the landmark moves down whenever the depth doubles.
                landmark = path[(1 << (len(path).bit_length() - 1)) - 1]
                if landmark[0] is node and landmark[1] == move:
                    raise tables.cycle(node)
            yield ENTER, node, move, place
            path.append((node, move, place, placed_children(tables, node, move, place, decide)))
            break
        else:
            node, move, place, _ = path.pop()
            if not path:
                return
            yield LEAVE, node, move, place


def placed_children(
    tables: Tables, node: object, move: Move, above: Place, decide: Decide
) -> Iterator[tuple[Any, Move, Place]]:
    """Each object in the fields that a move follows, with its own move and its place."""
    name = tables.admitted(node, 0)
    for arc, state in zip(tables.vertices[name].arcs, move[1], strict=False):
        if state:
            where, children = f"{name}.{arc.field}", tables.contents(node, arc)
            is_flat = arc.shape == "many" and type(children) is _LIST_ITERATOR
            for count, child in enumerate(children):
                if child is not None:
                    index = None if arc.shape == "one" else count if is_flat else ~count
                    its_move = decide(tables.admitted(child, arc.type, where), state, child)
                    yield child, its_move, (node, arc.field, index, above)


def search_for(tables: Tables, start: State, fast: FastPath | None) -> Callable[[Any], bool]:
    """The function for one `has`: whether its search selects anything from an object."""

    def has(node: object) -> bool:
        if fast is not None and sys.getrecursionlimit() <= MOST_FRAMES:
            try:
                function = fast.functions[type(node)]
                return function is not None and function(node, *fast.state) is True
            except MISFITS:
                pass
        return any(move[0] for _, _, move, _ in explore(tables, node, start, tables.move))

    return has


_LIST_ITERATOR: type = type(iter([]))


def _unseen(
    tables: Tables, node: object, move: Move, seen: dict[tuple[int, object], object]
) -> Move | None:
    """The part of a move that has not been made at this object before, or `None`.

    Each rule of a set counts separately, so that it goes round a cycle just as it would alone.
    """
    parts = tables.split(move)
    fresh = [part for part in parts if (id(node), part) not in seen]
    seen.update(((id(node), part), node) for part in fresh)
    if not fresh:
        return None
    return move if len(fresh) == len(parts) else tables.join(fresh)
