"""`ClassGraph.verify`: compares what objects really hold with what their graph declares."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from peripaton.adaptive.attributes import (
    OWN_ITEMS,
    is_inert,
    is_one_shot,
    parts_of,
    real_attributes,
    real_items,
)
from peripaton.adaptive.binding import Arc, ClassBinding
from peripaton.adaptive.compiler import Description
from peripaton.adaptive.contents import ANY_DATA, Contents
from peripaton.adaptive.description import (
    ANY,
    NOTHING,
    all_fields,
    class_names,
    fields_argument,
    has_tag,
    leaves,
    lineages,
    union,
)
from visicalc.diagnostics.wording import listed, quoted


class _Class(NamedTuple):
    """A vertex, with no more than `Contents` needs."""

    lineage: tuple[str, ...]
    types: frozenset[int]
    arcs: tuple[Arc, ...]


def undeclared_places(
    description: Description, bind: Callable[[ClassBinding], None], root: object
) -> list[str]:
    fields = all_fields(description)
    contents = _contents_of(description, fields)
    bind(contents)
    if root is not None:
        contents.admitted(root, 0)
    verifier = _Verifier(contents, fields)
    verifier.walk(root)
    return verifier.texts()


def _contents_of(description: Description, fields: Mapping[str, Mapping[str, Any]]) -> Contents:
    """Reads fields as a traversal of everything would, but needs no compiler."""
    numbers: dict[tuple[str, ...], int] = {(): 0}

    def arc(field: str, declared: Any) -> Arc:
        number = numbers.setdefault(tuple(class_names(declared)), len(numbers))
        others = [leaf for leaf in leaves(declared) if not isinstance(leaf, str)]
        data = tuple(ANY_DATA if leaf == ANY else leaf[1] for leaf in others)
        return Arc(field, 0, number, _shape(declared), data)

    arcs = {
        name: tuple(arc(field, each) for field, each in own.items() if class_names(each))
        for name, own in fields.items()
    }
    ancestry, classes = lineages(description), {}
    for name in fields:
        above = set(ancestry[name])
        types = [n for names, n in numbers.items() if not names or above.intersection(names)]
        classes[name] = _Class(tuple(ancestry[name]), frozenset(types), arcs[name])
    return Contents(classes, list(numbers), cyclic=True)


def _shape(declared: Any) -> str:
    """As in stdlib/adaptive/flattening.per."""

    def is_single(part: Any) -> bool:
        return isinstance(part, str) or (
            part[0] in ("maybe", "union") and all(map(is_single, part[1:]))
        )

    if has_tag(declared, "maybe"):
        return _shape(declared[1])
    if is_single(declared):
        return "one"
    if has_tag(declared, "list") and is_single(declared[1]):
        return "many"
    return "computed" if has_tag(declared, "computed") else "mixed"


class _Verifier:
    def __init__(self, contents: Contents, fields: Mapping[str, Mapping[str, Any]]) -> None:
        self._contents, self._fields = contents, fields
        self._seen: dict[int, object] = {}
        self._entered: set[int] = set()
        """The objects that stand in some place that is declared."""
        self._strays: dict[tuple[str, str], list[tuple[Any, list[object]]]] = {}
        """For each class and field, its values that hold undeclared objects, with those."""

    def walk(self, root: object) -> None:
        self._entered.add(id(root))
        waiting = deque([] if root is None else [root])
        while waiting:
            node = waiting.popleft()
            if id(node) not in self._seen:
                self._seen[id(node)] = node
                waiting += self._check(node)

    def texts(self) -> list[str]:
        found = []
        for (name, field), strays in self._strays.items():
            if has_tag(self._fields[name].get("children"), "computed"):
                # Such a class declares no attributes, so a parent link is no fault in it.
                strays = [
                    (v, [o for o in held if id(o) not in self._entered]) for v, held in strays
                ]
            strays = [(value, held) for value, held in strays if held]
            if strays:
                found.append(self._text(name, field, strays))
        return found

    def _check(self, node: object) -> list[object]:
        """Notes an object's undeclared places, and gives all the objects that it holds."""
        contents = self._contents
        name = contents.name_of(type(node), node)
        if name is None:
            return [each for part in parts_of(node) for each in self._within(part)]
        values = {**real_attributes(node), OWN_ITEMS: list(real_items(node))}
        declared: dict[str, list[object]] = {}
        indirect: list[object] = []
        for arc in contents.vertices[name].arcs:
            held = [each for each in contents.contents(node, arc) if self._fits(each, arc)]
            declared[arc.field] = held
            if arc.shape == "computed" or arc.field not in values:
                indirect += held  # They are stored under some other name.
        found = [each for held in declared.values() for each in held]
        self._entered.update(map(id, found))
        for field, value in values.items():
            reached = {id(each) for each in [*declared.get(field, ()), *indirect]}
            if strays := [each for each in self._within(value) if id(each) not in reached]:
                self._strays.setdefault((name, str(field)), []).append((value, strays))
                found += strays
        return found

    def _fits(self, value: object, arc: Arc) -> bool:
        name = self._contents.name_of(type(value), value)
        return name is not None and arc.type in self._contents.vertices[name].types

    def _is_object(self, value: object) -> bool:
        """Whether a value is of a class of the graph, or of a subclass that the graph lacks."""
        cls = type(value)
        return bool(self._contents.name_of(cls, value) or self._contents.known_ancestor(cls))

    def _within(self, value: object) -> Iterator[object]:
        """The outermost objects of the graph in a value, whatever holds them."""
        waiting, searched = [value], {}
        while waiting:
            item = waiting.pop()
            if is_inert(type(item)) or id(item) in searched:
                continue
            searched[id(item)] = item
            if self._is_object(item):
                yield item
            elif not is_one_shot(type(item)):
                waiting += reversed(parts_of(item))

    def _text(self, name: str, field: str, strays: list[tuple[Any, list[object]]]) -> str:
        classes = {type(each): None for _, held in strays for each in held}
        shown = listed([quoted(cls.__name__) for cls in classes])
        text = f"`{name}.{field}` holds {shown}, which the class graph does not declare there; "
        if not all(map(self._contents.name_of, classes)):
            return text + "make the graph after all the subclasses are defined"
        if self._contents.origins is None:
            return text + "declare it in the graph's text"
        declared = self._fields[name].get(field, ANY)
        declared = declared[1] if has_tag(declared, "computed") else declared
        kept = [declared] if class_names(declared) else []
        wanted = _merged([*kept, *[self._type_of(value, ()) for value, _ in strays]])
        text += f"pass `{fields_argument(name, field, wanted)}` to `ClassGraph.of`"
        if any(ANY in leaves(self._type_of(value, ())) for value, _ in strays):
            return text + ', and compile with `opaque="follow"`'
        return text

    def _type_of(self, value: Any, inside: tuple[int, ...]) -> Any:
        """A type that lets a traversal reach the objects in a value. It has `ANY` if none can."""
        if value is None or id(value) in inside:
            return NOTHING
        if self._is_object(value):
            return self._contents.name_of(type(value))
        inside = (*inside, id(value))
        if len(inside) < _DEEPEST and not any(True for _ in self._within(real_attributes(value))):
            if isinstance(value, dict) and not any(True for _ in self._within(list(value))):
                return "map", _merged([self._type_of(each, inside) for each in value.values()])
            if type(value) in (list, tuple, set, frozenset, deque):
                return "list", _merged([self._type_of(each, inside) for each in value])
        is_builtin = type(value).__module__ == "builtins" and is_inert(type(value))
        return ("data", type(value).__name__) if is_builtin and not callable(value) else ANY


_DEEPEST = 8
"""The most layers of collections that a suggested annotation spells out."""


def _merged(types: list[Any]) -> Any:
    """A union with one list and one map at most."""
    whole = union(types)
    inner = whole[1] if has_tag(whole, "maybe") else whole
    choices = inner[1:] if has_tag(inner, "union") else (inner,)
    merged = [each for each in choices if not has_tag(each, "list") and not has_tag(each, "map")]
    for tag in ("list", "map"):
        if items := [each[1] for each in choices if has_tag(each, tag)]:
            merged.append((tag, _merged(items)))
    return union([*merged, *([NOTHING] if inner is not whole else [])])
