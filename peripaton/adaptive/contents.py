"""Reading the objects in a field, however they are held. Emitted code inlines the usual cases."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from types import GeneratorType
from typing import Any

from peripaton.adaptive.attributes import (
    BUILT_IN_COLLECTIONS,
    OWN_ITEMS,
    is_inert,
    is_one_shot,
    parts_of,
    real_attributes,
)
from peripaton.adaptive.binding import Arc, ClassBinding, origin_of

ANY_DATA = "builtins.object"
"""In an arc's `data`: whatever is no object of the graph, nor a built-in collection, is data."""

FOLLOWED = "<followed>"
"""In an arc's `data`: whatever is no object of the graph is searched for such objects."""

_SCALARS = (str, bytes, bytearray, int, float, complex)
_PLAIN_COLLECTIONS = {list, tuple, set, frozenset, deque}

# The roles that a value can have in a field.
_OBJECT, _DATA, _ITEMS, _VALUES, _PARTS, _ITERATOR = range(6)


class Contents(ClassBinding):
    """Finds the objects in fields. A `place` is a field's name for messages: `Class.field`."""

    iterated = frozenset({list, tuple, GeneratorType, type(iter([])), type(iter(()))})
    """The results of a `children` function that emitted code loops over at once."""

    def __init__(
        self, vertices: Mapping[str, Any], type_names: Sequence[tuple[str, ...]], cyclic: bool
    ) -> None:
        super().__init__(vertices, type_names)
        self.cyclic = cyclic
        self.data: dict[str, set[type]] = defaultdict(set)
        """For each place, the classes that have turned out to be plain data there."""
        self._roles: dict[tuple[int, tuple[str, ...]], dict[type, int]] = {}

    def read(self, node: object, arc: Arc) -> Any:
        """The value of an object's field, or `None` if it is not set."""
        if arc.shape == "computed":
            return self.computed(node, arc.field)
        return getattr(node, arc.field, None)

    def contents(self, node: object, arc: Arc) -> Iterator[Any]:
        """What an object's field holds. A field that is not set holds nothing."""
        value = self.read(node, arc)
        if arc.shape == "one":
            return iter((value,))
        if arc.shape == "many" and type(value) is list:
            return iter(value)
        place = f"{self.name_of(type(node), node)}.{arc.field}"
        if arc.shape == "many":
            return iter(self.items(value, arc.type, place))
        return self.objects(value, arc.type, arc.data, place)

    def computed(self, node: Any, field: str) -> Any:
        """The value of a field that is no plain attribute, as a list or a dictionary."""
        name = self.admitted(node, 0)
        if field == "children" and type(node) in self.children:
            return self.listed(self.children[type(node)](node), node)
        others = [arc for arc in self.vertices[name].arcs if arc.field != field]
        if field == OWN_ITEMS:
            return self._own_items(node, name, others)
        attributes = real_attributes(node)
        if field == "__dict__":
            declared = {arc.field for arc in others}
            return [value for key, value in attributes.items() if key not in declared]
        # A cached property, which `getattr` would compute and store.
        return [attributes.get(field)]

    def listed(self, children: Any, node: object) -> list[Any]:
        """What a `children` function gave, as a list. It may give one child, or `None`."""
        if children is node or not self.name_of(type(children), children):
            if isinstance(children, Mapping):
                return list(children.values())
            is_iterable = isinstance(children, Iterable) or children is node
            if is_iterable and not isinstance(children, _SCALARS):
                return list(children)
        return [] if children is node else [children]

    def items(self, value: Any, type_number: int, place: str = "") -> Iterable[Any]:
        """What stands where a flat collection is declared, if that is no `list`."""
        name = self.name_of(type(value), value)
        if name and type_number in self.vertices[name].types:
            return (value,)
        if isinstance(value, _SCALARS):
            return (value,) if value else ()
        # A mapping is a collection of its keys, but is more often there for its values.
        is_for_values = isinstance(value, Mapping) and not any(map(self.name_of, map(type, value)))
        if isinstance(value, Iterable) and not is_for_values:
            # An iterator gives itself, and a wrapper round one gives that each time.
            iterator = iter(value)
            value = iterator if iterator is iter(value) else list(iterator)
        return self.objects(value, type_number, (), place)

    def steady_items(self, value: Any, type_number: int, place: str = "") -> Iterable[Any]:
        """As `items`, for the fast path, which checks no nesting in a built-in collection."""
        if type(value) in _PLAIN_COLLECTIONS:
            flat: Iterable[Any] = value
            return flat
        return self.items(value, type_number, place)

    def objects(
        self, value: object, type_number: int, data: tuple[str, ...], place: str = ""
    ) -> Iterator[Any]:
        """All that is not `data` in collections that are nested in any way."""
        roles = self._roles.setdefault((type_number, data), {type(None): _DATA})
        inside: dict[int, Iterator[Any]] = {}
        searched: dict[int, object] = {}
        items: Iterator[Any] = iter((value,))
        while True:
            for item in items:
                role = roles.get(type(item))
                if role is None:
                    role = roles[type(item)] = self._role(item, type_number, data)
                if role == _OBJECT:
                    yield item
                elif role == _DATA:
                    if item is value:
                        self.data[place].add(type(item))
                elif role == _ITERATOR:
                    self._pass_iterator(place)
                elif id(item) in inside:
                    if not self.cyclic and FOLLOWED not in data:
                        raise self.cycle(item)
                elif id(item) not in searched:
                    inside[id(item)] = items
                    if role == _PARTS:
                        # Foreign objects refer to each other freely, so each is searched once.
                        searched[id(item)] = item
                        items = iter(parts_of(item))
                    else:
                        items = iter(item if role == _ITEMS else self._values(item, data, place))
                    break
            else:
                if not inside:
                    return
                _, items = inside.popitem()

    def cycle(self, node: object) -> Exception:
        return self.error(
            f"the objects form a cycle: one of the class `{type(node).__name__}` is inside itself",
            "compile the traversal with `cyclic=True`, or bypass the field that leads back",
        )

    def _values(self, mapping: Mapping[Any, Any], data: tuple[str, ...], place: str) -> Any:
        """A field that declares objects as keys is opaque, and has been reported already."""
        if ANY_DATA not in data and any(map(self.name_of, set(map(type, mapping)))):
            self.pass_by(
                f"the traversal may miss matches in {_field(place)}, among the keys of a mapping",
                "store them in a list or a set",
            )
        return mapping.values()

    def _own_items(self, node: Any, name: str, others: list[Arc]) -> Any:
        items = dict(node.items()) if isinstance(node, Mapping) else list(node)
        arc = next((arc for arc in self.vertices[name].arcs if arc.field == OWN_ITEMS), None)
        if arc is None or isinstance(node, BUILT_IN_COLLECTIONS):
            return items
        # A collection written in Python often keeps its items in a field, where they are found.
        held = {id(each) for other in others for each in self.contents(node, other)}
        found = self.objects(items, arc.type, arc.data, f"{name}.{OWN_ITEMS}")
        return [each for each in found if id(each) not in held]

    def _pass_iterator(self, place: str) -> None:
        self.pass_by(
            f"the traversal may miss matches in {_field(place)}, which holds an iterator",
            "looking into it would use it up, so store a list or a tuple there",
        )

    def _role(self, value: object, type_number: int, data: tuple[str, ...]) -> int:
        """A value of an unknown class counts as an object, and is reported where it is entered."""
        cls, is_opaque = type(value), ANY_DATA in data
        if name := self.name_of(cls, value):
            return _DATA if is_opaque and type_number not in self.vertices[name].types else _OBJECT
        if self.known_ancestor(cls):
            return _OBJECT
        if FOLLOWED in data:
            if is_inert(cls):
                return _DATA
            if is_one_shot(cls):
                return _ITERATOR
            return _ITEMS if cls in _PLAIN_COLLECTIONS else _PARTS
        if issubclass(cls, _SCALARS):
            return _DATA if data else _OBJECT
        if any(origin_of(each) in data or each.__name__ in data for each in cls.__mro__[:-1]):
            return _DATA
        if is_one_shot(cls):
            return _DATA if is_opaque else _ITERATOR
        if issubclass(cls, Mapping):
            return _VALUES
        containers = BUILT_IN_COLLECTIONS if is_opaque else Collection
        if issubclass(cls, containers) and not hasattr(cls, "_fields"):
            return _ITEMS
        return _DATA if is_opaque else _OBJECT


def _field(place: str) -> str:
    """Code that version 0.1 emitted gives no place."""
    return f"`{place}`" if place else "a field"
