"""The compiler's tables at run time, and which Python class is which class of the graph.

Classes are bound to their names as they are met, so an emitted module imports none of them.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

State = tuple[int, ...]
"""The numbers of a derivative's alternatives."""

Move = tuple[bool, tuple[State, ...]]
"""Whether an object is selected, and a state for each of its arcs, or none if none is followed."""

_SCALARS = (str, bytes, bytearray, int, float, complex)
_PLAIN_COLLECTIONS = {tuple, set, frozenset, deque}
_ANY = "builtins.object"
_OBJECT, _DATA, _ITEMS, _VALUES = range(4)


class Arc(NamedTuple):
    field: str
    label: int
    type: int
    shape: str
    data: tuple[str, ...]


class Vertex(NamedTuple):
    lineage: tuple[str, ...]
    kind: int
    types: frozenset[int]
    arcs: tuple[Arc, ...]


def origin_of(cls: type) -> str:
    """A class's name in full. A spawned process has its own name for the main module."""
    module = "__main__" if cls.__module__ == "__mp_main__" else cls.__module__
    return f"{module}.{cls.__qualname__}"


def skip(*_: object) -> None:
    """What to do at a `None`."""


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


class Tables:
    """`types` has the declared names and the marked alternatives of each type of field."""

    def __init__(
        self,
        classes: Mapping[str, Any],
        types: Sequence[tuple[tuple[str, ...], State]],
        rows: Sequence[Any],
        start: State,
        cyclic: bool,
    ) -> None:
        self.start, self.cyclic = start, cyclic
        self.vertices = {
            name: Vertex(lineage, kind, frozenset(admitting), tuple(map(Arc._make, arcs)))
            for name, (lineage, kind, admitting, arcs) in classes.items()
        }
        marks = [frozenset(marked) for _, marked in types]
        self.moves = {name: Moves(vertex, rows, marks) for name, vertex in self.vertices.items()}
        self.origins: Mapping[str, str] | None = None
        """Names by `origin_of`, if the graph was reflected. If not, a class goes by its name."""
        self.error: Callable[[str, str], Exception] = lambda why, how: ValueError(f"{why}; {how}")
        self._type_names = [names for names, _ in types]
        self._names: dict[type, str] = {}
        self._slots: dict[str, list[tuple[dict[type, Any], Any]]] = {name: [] for name in classes}
        self._aliases: dict[str, tuple[dict[str, Any], str]] = {}
        self._roles: dict[tuple[int, tuple[str, ...]], dict[type, int]] = {}

    def dispatch(self, cases: Mapping[str, Any], at_none: Any = skip) -> dict[type, Any]:
        """A table by class, which takes in each case when its class is bound."""
        table: dict[type, Any] = {type(None): at_none}
        for name, case in cases.items():
            self._slots[name].append((table, case))
        return table

    def alias(self, namespace: dict[str, Any], variables: Mapping[str, str]) -> None:
        """Has each of some classes stored in a variable when it is bound."""
        self._aliases = {name: (namespace, variable) for name, variable in variables.items()}

    def bind(self, cls: type, name: str) -> None:
        for table, case in self._slots[name]:
            table[cls] = case
        if name in self._aliases:
            namespace, variable = self._aliases[name]
            namespace[variable] = cls
        # Last, since another thread takes it to mean that the tables are filled.
        self._names[cls] = name

    def name_of(self, cls: type) -> str | None:
        if cls not in self._names:
            name = cls.__name__ if self.origins is None else self.origins.get(origin_of(cls))
            if name not in self.vertices:
                return None
            self.bind(cls, name)
        return self._names[cls]

    def admitted(self, node: object, type_number: int, place: str = "") -> str:
        """The name of an object's class, which a type must admit. `place` is its field."""
        name = self.name_of(type(node))
        if name is None or type_number not in self.vertices[name].types:
            raise self._stranger(type(node), type_number, place)
        return name

    def late(self, table: dict[type, Any], node: object, type_number: int, place: str = "") -> Any:
        """The case for an object whose class a table lacks so far."""
        self.admitted(node, type_number, place)
        return table[type(node)]

    def contents(self, node: object, arc: Arc) -> Iterator[Any]:
        """What an object's field holds. A field that is not set holds nothing."""
        value: Any = getattr(node, arc.field, None)
        if arc.shape == "one":
            return iter((value,))
        if arc.shape == "many":
            return iter(value if type(value) is list else self.items(value, arc.type))
        return self.objects(value, arc.type, arc.data)

    def items(self, value: Any, type_number: int) -> Iterable[Any]:
        """What stands where a flat collection is declared, if that is no `list`."""
        name = self.name_of(type(value))
        if name and type_number in self.vertices[name].types:
            return (value,)
        if isinstance(value, _SCALARS):
            return (value,) if value else ()
        # A mapping is a collection of its keys, but is more often there for its values.
        is_for_values = isinstance(value, Mapping) and not any(map(self.name_of, map(type, value)))
        if isinstance(value, Iterable) and not is_for_values:
            value = list(value)
        return self.objects(value, type_number, ())

    def steady_items(self, value: Iterable[Any], type_number: int) -> Iterable[Any]:
        """As `items`, for code that may start again, and so must not use an iterator up."""
        if type(value) in _PLAIN_COLLECTIONS:
            return value
        if not isinstance(value, Collection):
            raise TypeError("this may be an iterator")
        return self.items(value, type_number)

    def objects(self, value: object, type_number: int, data: tuple[str, ...]) -> Iterator[Any]:
        """All that is not `data` in collections that are nested in any way."""
        roles = self._roles.setdefault((type_number, data), {type(None): _DATA})
        inside: dict[int, Iterator[Any]] = {}
        items: Iterator[Any] = iter((value,))
        while True:
            for item in items:
                role = roles.get(type(item))
                if role is None:
                    role = roles[type(item)] = self._role(type(item), type_number, data)
                if role == _OBJECT:
                    yield item
                elif role == _DATA:
                    continue
                elif id(item) not in inside:
                    inside[id(item)] = items
                    items = iter(item if role == _ITEMS else item.values())
                    break
                elif not self.cyclic:
                    raise self.cycle(item)
            else:
                if not inside:
                    return
                _, items = inside.popitem()

    def cycle(self, node: object) -> Exception:
        return self.error(
            f"the objects form a cycle: one of the class `{type(node).__name__}` is inside itself",
            "compile the traversal with `cyclic=True`, or bypass the field that leads back",
        )

    def _role(self, cls: type, type_number: int, data: tuple[str, ...]) -> int:
        """An unknown class counts as an object's, so that it is reported where it is entered."""
        if name := self.name_of(cls):
            is_opaque = _ANY in data and type_number not in self.vertices[name].types
            return _DATA if is_opaque else _OBJECT
        if self._known_ancestor(cls):
            return _OBJECT
        if issubclass(cls, _SCALARS):
            return _DATA if data else _OBJECT
        if any(origin_of(each) in data or each.__name__ in data for each in cls.__mro__[:-1]):
            return _DATA
        if issubclass(cls, Mapping):
            return _VALUES
        containers = (list, tuple, set, frozenset, deque) if _ANY in data else Collection
        if issubclass(cls, containers) and not hasattr(cls, "_fields"):
            return _ITEMS
        return _DATA if _ANY in data else _OBJECT

    def _known_ancestor(self, cls: type) -> str | None:
        return next(filter(None, map(self.name_of, cls.__mro__[1:])), None)

    def _stranger(self, cls: type, type_number: int, place: str) -> Exception:
        declared = " | ".join(self._type_names[type_number])
        found = f"the field `{place}` holds" if type_number else "the root is"
        found += f" an object of the class `{origin_of(cls).removeprefix('builtins.')}`"
        if self.name_of(cls):
            hint = "mend the object, or widen the field's declared type"
            return self.error(f"{found}, but is declared to hold `{declared}`", hint)
        if not type_number and issubclass(cls, Collection):
            hint = "pass one object of the graph: a parsed tree, not its text or a list of trees"
        elif self.origins is None:
            hint = f"declare `{cls.__name__}` in the class graph"
        elif cls.__module__ == "builtins":
            hint = "mend the object, or the field's annotation" if type_number else "pass an object"
        elif self._known_ancestor(cls) or cls.__name__ in self.vertices:
            hint = "pass the class to `ClassGraph.of`, or make the graph after it is defined"
        else:
            hint = "pass the class to `ClassGraph.of`, and see that annotations name it"
        return self.error(f"{found}, which the class graph lacks", hint)
