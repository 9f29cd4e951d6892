"""The compiler's tables at run time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from peripaton.adaptive.binding import Arc as Arc
from peripaton.adaptive.contents import Contents

State = tuple[int, ...]
"""The numbers of a derivative's alternatives."""

Move = tuple[bool, tuple[State, ...]]
"""Whether an object is selected, and a state for each of its arcs, or none if none is followed."""


class Vertex(NamedTuple):
    """A concrete class. `types` are the numbers of the types of field that admit it."""

    lineage: tuple[str, ...]
    kind: int
    types: frozenset[int]
    arcs: tuple[Arc, ...]


class Moves(dict[State, Move]):
    """One class's move in each state, put together from the table's rows when first needed."""

    def __init__(self, vertex: Vertex, rows: Sequence[Any], marks: Sequence[frozenset[int]]):
        self._vertex, self._rows, self._marks = vertex, rows, marks

    def __missing__(self, state: State) -> Move:
        entries = [self._rows[alternative][self._vertex.kind] for alternative in state]
        reached = [
            self._marks[arc.type] & {each for _, states in entries for each in states[arc.label]}
            for arc in self._vertex.arcs
        ]
        states = tuple(tuple(sorted(each)) for each in reached) if any(reached) else ()
        move = self[state] = (any(is_final for is_final, _ in entries), states)
        return move


class Tables(Contents):
    """`types` has the declared names and the marked alternatives of each type of field."""

    def __init__(
        self,
        classes: Mapping[str, Any],
        types: Sequence[tuple[tuple[str, ...], State]],
        rows: Sequence[Any],
        start: State,
        cyclic: bool,
    ) -> None:
        vertices = {
            name: Vertex(lineage, kind, frozenset(admitting), tuple(map(Arc._make, arcs)))
            for name, (lineage, kind, admitting, arcs) in classes.items()
        }
        super().__init__(vertices, [names for names, _ in types], cyclic)
        self.start = start
        marks = [frozenset(marked) for _, marked in types]
        self.moves = {name: Moves(vertex, rows, marks) for name, vertex in vertices.items()}
