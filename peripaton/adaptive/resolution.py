"""The parts of a field's type that can be settled only when all the graph's classes are known."""

from __future__ import annotations

from abc import ABCMeta
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

from peripaton.adaptive.attributes import OWN_ITEMS
from peripaton.adaptive.binding import origin_of
from peripaton.adaptive.contents import ANY_DATA
from peripaton.adaptive.description import ANY, NOTHING, has_tag, is_opaque, leaves, union
from peripaton.adaptive.families import family, is_named_tuple
from peripaton.adaptive.generics import passed_on
from peripaton.adaptive.protocols import has_outsiders, satisfies

OTHER_DATA = ("data", ANY_DATA)
"""Anything that is no object of the graph."""


class TypeParameter(NamedTuple):
    """Whatever a generic class is given for one parameter, anywhere in the graph."""

    generic: type
    parameter: Any


class Subtypes(NamedTuple):
    """The classes of the graph that extend or satisfy a class, or else `otherwise`."""

    cls: type
    otherwise: Any


class Container(NamedTuple):
    """A collection of the type `items`, or a class of the graph that is such a collection."""

    cls: type
    items: Any


class Hidden(NamedTuple):
    """What no traversal enters, such as the keys of a mapping. Opaque, unless it is plain data."""

    held: Any


class Expansion:
    """The type of an alias or of a `TypedDict`'s values, filled in when it has been read."""

    type: Any = ("list", NOTHING)

    def is_nested(self) -> bool:
        """Whether the type is more than a choice of classes and data."""
        return any(isinstance(leaf, Container | Expansion) for leaf in leaves(self.type)) or (
            has_tag(self.type, "list") or has_tag(self.type, "map")
        )


class Findings:
    """What the survey of the classes gives."""

    def __init__(self) -> None:
        self.classes: dict[type, None] = {}
        self.fields: dict[type, dict[str, Any]] = {}
        self.uses: dict[type, list[Mapping[Any, Any]]] = {}
        """For each class that is passed or named, what its parameters are given each time."""
        self.limits: dict[TypeParameter, Any] = {}
        self.from_subclasses: dict[TypeParameter, list[Any]] = {}
        """What subclasses give a parameter. It serves for a class that is here only as a base."""


def data_type(cls: type) -> tuple[str, str]:
    return "data", origin_of(cls).removeprefix("builtins.")


def is_parametric(declared: Any) -> bool:
    """Whether a type that is not yet resolved mentions a type parameter."""
    return any(
        isinstance(leaf, TypeParameter)
        or (isinstance(leaf, Container) and is_parametric(leaf.items))
        or (isinstance(leaf, Hidden) and is_parametric(leaf.held))
        or (isinstance(leaf, Subtypes) and is_parametric(leaf.otherwise))
        for leaf in leaves(declared)
    )


class TypeResolver:
    """Makes types whose leaves are classes, data and `ANY`."""

    def __init__(self, findings: Findings) -> None:
        self._found = findings
        self._subtypes: dict[type, list[Any]] = {}
        self._pooled: list[Expansion] | None = None
        """While an expansion is resolved: those that it mentions, whose leaves are added to its."""

    def resolve(self, declared: Any, inside: tuple[Any, ...] = ()) -> Any:
        """`inside` has the parameters and the collections that are being resolved."""
        match declared:
            case type() | ("data", _):
                return declared
            case TypeParameter():
                return self._parameter(declared, inside)
            case Subtypes(cls, otherwise):
                if cls in self._found.uses or (cls in self._found.fields and otherwise == ANY):
                    otherwise = NOTHING
                rest = [] if otherwise == NOTHING else [self.resolve(otherwise, inside)]
                return _either(rest, self._subtypes_of(cls, is_closed=not rest))
            case Container(cls, items):
                found = self.resolve(items, inside)
                return _either([found], [] if Container in inside else self._fitting(cls, found))
            case Expansion():
                return self._expansion(declared, inside)
            case Hidden(held):
                outer, self._pooled = self._pooled, None
                found = leaves(self.resolve(held, inside))
                self._pooled = outer
                return NOTHING if all(has_tag(leaf, "data") for leaf in found) else ANY
            case ("union", *choices) if choices:
                parts = [(each, self.resolve(each, inside)) for each in choices]
                # Keys that are plain data add nothing, not even that the field may be `None`.
                return union([r for each, r in parts if r != NOTHING or type(each) is not Hidden])
            case ("maybe", item):
                return union([self.resolve(item, inside), NOTHING])
            case _:
                return declared[0], *[self.resolve(part, inside) for part in declared[1:]]

    def _expansion(self, expansion: Expansion, inside: tuple[Any, ...]) -> Any:
        """Collections nest freely at run time, so only the leaves of a recursive type matter."""
        if self._pooled is not None:
            self._pooled.append(expansion)
            return ("list", NOTHING)
        if expansion in inside:
            return ("list", NOTHING)
        waiting = self._pooled = [expansion]
        found: dict[Expansion, Any] = {}
        while waiting:
            if (each := waiting.pop()) not in found:
                found[each] = self.resolve(each.type, (*inside, expansion))
        self._pooled = None
        if len(found) == 1:
            return found[expansion]
        return union(
            [*(leaf for each in found.values() for leaf in leaves(each)), ("list", NOTHING)]
        )

    def _parameter(self, variable: TypeParameter, inside: tuple[Any, ...]) -> Any:
        if variable in inside:
            return NOTHING
        inside = (*inside, variable)
        limit = self.resolve(self._found.limits.get(variable, ANY), inside)
        if not is_opaque(limit):
            return limit
        cls, parameter, uses = variable.generic, variable.parameter, self._found.uses
        given = [self.resolve(use.get(parameter, limit), inside) for use in uses.get(cls, ())]
        # A field that names an ancestor may hold this class too, and may not settle the parameter.
        settled = list(passed_on(cls, parameter))
        for ancestor in cls.__mro__[1:]:
            above = [TypeParameter(base, each) for base, each in settled if base is ancestor]
            if ancestor in uses and not above:
                given.append(limit)
            for each in above if ancestor in uses else ():
                found = self.resolve(each, inside)
                given += [found, *leaves(found)]
        if not given:
            inherited = self._found.from_subclasses.get(variable, ())
            given = [self.resolve(each, inside) for each in inherited]
        return union(given) if given else limit

    def _subtypes_of(self, cls: type, is_closed: bool) -> list[Any]:
        """`is_closed` says that the field holds nothing else. Then outsiders make it opaque."""
        if cls not in self._subtypes:
            fitting = {each: None for each in self._found.classes if satisfies(each, cls)}
            tops = [each for each in fitting if not any(b in fitting for b in each.__bases__)]
            self._subtypes[cls] = tops
            if is_closed and isinstance(cls, ABCMeta):
                inhabited = any(each in self._found.fields for each in fitting)
                if not inhabited or has_outsiders(cls, self._found.fields, self._all_classes):
                    self._subtypes[cls] = [*tops, ANY]
        return self._subtypes[cls]

    @cached_property
    def _all_classes(self) -> list[type]:
        return family(object)

    def _fitting(self, container: type, declared: Any) -> list[type]:
        """The classes of the graph that are collections of what a container declares."""
        allowed = set(leaves(declared))
        classes = tuple(each for each in allowed if isinstance(each, type))

        def is_allowed(leaf: Any) -> bool:
            return leaf in allowed or (isinstance(leaf, type) and issubclass(leaf, classes))

        return [
            cls
            for cls, items in self._collections.items()
            if issubclass(cls, container) and all(map(is_allowed, items))
        ]

    @cached_property
    def _collections(self) -> dict[type, set[Any]]:
        """The leaves of the items of each class that is a collection."""
        found = {}
        for cls, fields in self._found.fields.items():
            if is_named_tuple(cls):
                items = self.resolve(("list", union(list(fields.values()))), (Container,))
                found[cls] = set(leaves(items))
            elif OWN_ITEMS in fields:
                found[cls] = set(leaves(self.resolve(fields[OWN_ITEMS], (Container,)))) - {ANY}
        return found


def _either(declared: list[Any], classes: list[Any]) -> Any:
    """Adds classes to a type. A field of plain data was never checked, and stays unchecked."""
    if not classes:
        return union(declared)
    is_data = declared and all(has_tag(leaf, "data") for each in declared for leaf in leaves(each))
    return union([*declared, *classes, *([OTHER_DATA] if is_data else [])])
