"""The compiler's table of derivatives at run time. Moves are looked up in it; none is derived."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from peripaton.adaptive.binding import Arc
from peripaton.adaptive.contents import Contents

State = tuple[int, ...]
"""The numbers of a derivative's alternatives."""

Move = tuple[bool | tuple[int, ...], tuple[State, ...]]
"""Whether an object is selected, and a state for each of its arcs, or none if none is followed.

In a rule set, the first part is the indexes of the rules that select it.
"""


class Vertex(NamedTuple):
    """A concrete class. `types` are the numbers of the types of field that admit it."""

    lineage: tuple[str, ...]
    kind: int
    types: frozenset[int]
    arcs: tuple[Arc, ...]


class Fork(NamedTuple):
    """A decision tree: `yes` if the test holds of an object, and otherwise `no`.

    A leaf is an entry: whether the object is selected, and the next state for each label.
    """

    test: Callable[[Any], bool]
    yes: Any
    no: Any


class Row(dict[int, Any]):
    """An alternative's decision tree for each kind of class. Most kinds share that of kind 0."""

    def __missing__(self, kind: int) -> Any:
        return self[0]


class Undecided:
    """One class's move in one state, where it depends on tests. None is asked twice."""

    def __init__(self, trees: list[Any], combine: Callable[[list[Any]], Move]) -> None:
        self._trees, self._combine = trees, combine
        self._moves: dict[tuple[bool, ...], Move] = {}

    def decide(self, node: object) -> Move:
        answers: dict[object, bool] = {}
        entries = []
        for tree in self._trees:
            while type(tree) is Fork:
                if tree.test not in answers:
                    answers[tree.test] = tree.test(node)
                tree = tree.yes if answers[tree.test] else tree.no
            entries.append(tree)
        # Each answer settles which test comes next, so the answers alone identify the leaves.
        key = tuple(answers.values())
        if key not in self._moves:
            self._moves[key] = self._combine(entries)
        return self._moves[key]


class Moves(dict[State, Move | Undecided]):
    """One class's move in each state, put together from the table's rows when first needed."""

    def __init__(self, vertex: Vertex, tables: Tables) -> None:
        self._vertex, self._rows = vertex, tables.rows
        self._marks, self._rules = tables.marks, tables.rules

    def __missing__(self, state: State) -> Move | Undecided:
        trees = [self._rows[alternative][self._vertex.kind] for alternative in state]
        if any(type(tree) is Fork for tree in trees):
            self[state] = Undecided(trees, partial(self._combine, state))
        else:
            self[state] = self._combine(state, trees)
        return self[state]

    def _combine(self, state: State, entries: list[Any]) -> Move:
        reached = [
            self._marks[arc.type] & {each for _, states in entries for each in states[arc.label]}
            for arc in self._vertex.arcs
        ]
        states = tuple(tuple(sorted(each)) for each in reached) if any(reached) else ()
        finals = [each for each, (is_final, _) in zip(state, entries, strict=True) if is_final]
        if self._rules is None:
            return bool(finals), states
        return tuple(sorted({self._rules[each] for each in finals})), states


class Tables(Contents):
    """`types` has the declared names and the marked alternatives of each type of field.

    In a rule set, `rules` has the index of each alternative's rule.
    """

    def __init__(
        self,
        classes: Mapping[str, Any],
        types: Sequence[tuple[tuple[str, ...], State]],
        rows: Sequence[Any],
        start: State,
        cyclic: bool,
        rules: Sequence[int] | None = None,
    ) -> None:
        vertices = {
            name: Vertex(lineage, kind, frozenset(admitting), tuple(map(Arc._make, arcs)))
            for name, (lineage, kind, admitting, arcs) in classes.items()
        }
        super().__init__(vertices, [names for names, _ in types], cyclic)
        self.start, self.rows, self.rules = start, rows, rules
        self.marks = [frozenset(marked) for _, marked in types]
        self.moves = {name: Moves(vertex, self) for name, vertex in vertices.items()}

    def move(self, name: str, state: State, node: object) -> Move:
        """The move at an object of the named class."""
        move = self.moves[name][state]
        return move.decide(node) if isinstance(move, Undecided) else move

    def split(self, move: Move) -> list[Move]:
        """The part that each rule has in a move."""
        selecting, states = move
        if self.rules is None or isinstance(selecting, bool):
            return [move]
        rules = self.rules
        parts: list[Move] = []
        for rule in sorted({*selecting, *(rules[each] for state in states for each in state)}):
            own = tuple(tuple(each for each in state if rules[each] == rule) for state in states)
            parts.append(((rule,) if rule in selecting else (), own if any(own) else ()))
        return parts

    def join(self, parts: list[Any]) -> Move:
        """The move that some rules make together, given their parts from `split`."""
        by_arc = zip(*[states for _, states in parts if states], strict=True)
        return (
            tuple(rule for selecting, _ in parts for rule in selecting),
            tuple(tuple(sorted(chain.from_iterable(states))) for states in by_arc),
        )
