"""The fields that no class annotates: those that methods set, slots, and descriptors."""

from __future__ import annotations

import gc
import inspect
from collections.abc import Collection, Iterator
from enum import Enum
from functools import cached_property
from types import FunctionType, MemberDescriptorType, NoneType
from typing import Any, NamedTuple, get_args

from peripaton.adaptive.assignments import (
    DYNAMIC,
    AttributeStore,
    Unfollowed,
    assignments,
    factory_stores,
    parameter_annotations,
)
from peripaton.adaptive.attributes import BUILT_IN_COLLECTIONS, FRAMEWORKS, own_annotations
from peripaton.adaptive.families import (
    extends_data,
    family,
    is_builtin_node,
    is_foreign,
    is_plain_enum,
)
from peripaton.adaptive.libraries import is_record, listed_fields

_STATELESS_MODULES = {"abc", "collections", "collections.abc", "contextlib", "enum", "typing"}
_COPYING_METHODS = {"__setattr__", "__setstate__", "__copy__", "__deepcopy__", "__getattr__"}


class Declared(NamedTuple):
    """One of the annotations of a field."""

    annotation: Any
    owner: type
    """The class whose module and type parameters give meaning to the names in the annotation."""
    is_strict: bool = False
    """Whether a name that is undefined is an error. If not, the field is opaque."""
    is_substituted: bool = False
    """Whether its type variables are already those of the class that inherits the field."""
    is_computed: bool = False


Fields = dict[str, list[Declared]]
"""For each field, in order, the annotations whose union is its type."""

_MethodStore = tuple[type, str, AttributeStore]
"""A class, the name of one of its methods, and something that the method stores."""


def own_bases(cls: type) -> list[type]:
    """The classes in which a class's author may have declared fields, the most general first."""
    return [
        base
        for base in reversed(cls.__mro__)
        if not is_builtin_node(base) and (not is_foreign(base) or is_record(base))
    ]


class Inference:
    """Reads the methods of each class once, however many subclasses it has."""

    def __init__(self) -> None:
        self._read: dict[type, list[_MethodStore]] = {}

    def has_typed_attributes(self, cls: type) -> bool:
        """Whether a class's methods annotate an attribute, or it has an annotated `__init__`."""
        initialisers = [each for base in own_bases(cls) for each in _initialiser(base)]
        is_typed = any(map(parameter_annotations, initialisers))
        return any(store.is_annotated or is_typed for _, _, store in self._stores(cls))

    def unannotated_fields(self, cls: type, declared: Fields) -> Fields:
        # A property that is a field usually keeps its value under its name with an underscore.
        known = {*declared, *[f"_{name}" for name in declared if _is_property(cls, name)]}
        stores: dict[str, list[_MethodStore]] = {}
        for store in self._stores(cls):
            stores.setdefault(store[2].attribute, []).append(store)
        # `setattr` in a loop is the usual way to set the annotated fields, and says nothing more.
        if (declared and not _updates_its_dictionary(cls)) or not cls.__dictoffset__:
            stores.pop(DYNAMIC, None)
        fields = {
            name: _inferred(cls, name, found)
            for name, found in stores.items()
            if name not in known and not _is_property(cls, name)
            if name == DYNAMIC or not name.startswith("__")
        }
        for name, found in _descriptor_fields(cls):
            if name not in known:
                fields.setdefault(name, [found])
        for name, owner in _placeholders(cls):
            if name not in known:
                fields.setdefault(name, [Declared(Any, owner)])
        # A built-in collection's parameters are its items.
        may_hide = cls.__dictoffset__ and not issubclass(cls, BUILT_IN_COLLECTIONS)
        if may_hide and (lost := _lost_parameters(cls, declared | fields)):
            fields.setdefault(DYNAMIC, lost)
        return fields

    def _stores(self, cls: type) -> Iterator[_MethodStore]:
        """What the methods of a class and its bases set, those of each `__init__` first."""
        for base in own_bases(cls):
            if base not in self._read:
                listed = listed_fields(base) or {}
                members = sorted(vars(base).items(), key=lambda pair: pair[0] != "__init__")
                self._read[base] = [
                    (base, name, store)
                    for name, member in members
                    if name not in _COPYING_METHODS
                    for store in _stores_of(member, name, base, listed)
                ]
            yield from self._read[base]


def _inferred(cls: type, name: str, stores: list[_MethodStore]) -> list[Declared]:
    """An attribute's type. Only an annotation or `__init__` can make a traversal follow it."""
    if name == DYNAMIC:
        return [Declared(Any, cls, is_computed=True)]
    for owner, _, store in reversed(stores):
        if store.is_annotated:
            return [Declared(store.annotations[0], owner)]
    initial = [
        Declared(annotation, owner)
        for owner, method, store in stores
        if method == "__init__"
        for annotation in store.annotations
    ]
    parameters = [
        Declared(annotations[name.lstrip("_")], base)
        for base in own_bases(cls)
        for annotations in map(parameter_annotations, _initialiser(base))
        if name.lstrip("_") in annotations
    ]
    if any(each in parameters for each in initial):
        # A subclass may take a wider type, and pass it on to the `__init__` that stores it.
        return initial + parameters
    later = [
        Declared(Unfollowed(annotation), owner)
        for owner, method, store in stores
        if method != "__init__"
        for annotation in store.annotations
    ]
    # `None` or an empty collection says nothing of what will be put there.
    is_placeholder = all(each.annotation is NoneType for each in initial) and (
        not later or any(not store.annotations for _, _, store in stores) or bool(initial)
    )
    if is_placeholder or any(each.annotation is Any for each in initial):
        return [*initial, *parameters[-1:], Declared(Any, cls)]
    return initial + later


def _lost_parameters(cls: type, fields: Fields) -> list[Declared]:
    """The annotated parameters of `__init__` that go where we cannot see, as into a helper."""
    names = {name.rpartition("__")[2].lstrip("_") for name in fields}
    stored = [
        part for found in fields.values() for each in found for part in _parts(each.annotation)
    ]
    return [
        Declared(Unfollowed(annotation), base, is_computed=True)
        for base in own_bases(cls)
        for function in _initialiser(base)
        if not (is_record(base) and function.__code__.co_filename.startswith("<"))  # Generated.
        for name, annotation in parameter_annotations(function).items()
        if name in _named_parameters(function) and name.lstrip("_") not in names
        if annotation not in stored
    ]


def _named_parameters(function: FunctionType) -> tuple[str, ...]:
    code = function.__code__
    return code.co_varnames[1 : code.co_argcount + code.co_kwonlyargcount]


def _parts(annotation: Any) -> list[Any]:
    """An inferred annotation, and those that it was put together from."""
    inner = annotation if isinstance(annotation, Unfollowed) else get_args(annotation)
    return [annotation, *[part for each in inner for part in _parts(each)]]


def _stores_of(member: Any, name: str, base: type, listed: Collection[str]) -> list[AttributeStore]:
    if isinstance(member, classmethod | staticmethod):
        functions = _functions(getattr(member, "__func__", None))
        takes_class = isinstance(member, classmethod) or name == "__new__"
        return [store for each in functions for store in factory_stores(each, takes_class)]
    return [store for each in _functions(member) for store in assignments(each, base, listed)]


def _functions(member: object) -> list[FunctionType]:
    """The functions behind a member of a class that take an object of it first."""
    if isinstance(member, property):
        return [each for part in (member.fget, member.fset) for each in _functions(part)]
    if type(member) is not FunctionType:
        return []
    function = inspect.unwrap(getattr(member, "_sa_original_init", member))
    is_own = str(getattr(function, "__module__", "")).partition(".")[0] not in FRAMEWORKS
    if type(function) is not FunctionType or not is_own:
        return []
    if not function.__qualname__.rpartition(".")[0].endswith("<locals>"):
        return [function]
    # A decorator that does not use `wraps` keeps the method in its closure.
    enclosed = [each for cell in function.__closure__ or () for each in gc.get_referents(cell)]
    return [function, *[each for each in enclosed if type(each) is FunctionType]]


def _initialiser(base: type) -> list[FunctionType]:
    return _functions(vars(base).get("__init__"))


def _updates_its_dictionary(cls: type) -> bool:
    """Whether `__init__` takes any keywords, and may store them all."""
    return any(
        code.co_flags & inspect.CO_VARKEYWORDS
        and ({"__dict__", "vars"} & {*code.co_names} or "items" in code.co_names)
        for base in own_bases(cls)
        for code in (function.__code__ for function in _initialiser(base))
    )


def _is_property(cls: type, name: str) -> bool:
    return isinstance(inspect.getattr_static(cls, name, None), property)


def _placeholders(cls: type) -> Iterator[tuple[str, type]]:
    """Defaults such as `child = None` in a class's body, which other code sets on its objects.

    A name that a subclass gives a value, or that is private or in capitals, is the class's own.
    """
    if not cls.__dictoffset__ or issubclass(cls, Enum):
        return
    for base in own_bases(cls):
        for name, default in vars(base).items():
            if not (name[:1].islower() and _is_empty(default)) or name in own_annotations(base):
                continue
            if all(_is_empty(vars(each).get(name)) for each in family(base)):
                yield name, base


def _is_empty(value: object) -> bool:
    return value is None or (type(value) in (list, tuple) and not value)


def _descriptor_fields(cls: type) -> Iterator[tuple[str, Declared]]:
    for base in own_bases(cls):
        for name, member in vars(base).items():
            kind = type(member)
            if name[:2] == "__" or kind.__module__.partition(".")[0] in FRAMEWORKS:
                continue
            if isinstance(member, cached_property):
                result = [
                    parameter_annotations(f).get("return", Any) for f in _functions(member.func)
                ]
                yield name, Declared(Unfollowed(*result or [Any]), base, is_computed=True)
            elif kind is MemberDescriptorType or (
                hasattr(kind, "__set__") and not isinstance(member, property)
            ):
                yield name, Declared(Any, base)
    if issubclass(cls, Enum) and not is_plain_enum(cls):
        yield "value", Declared(Any, cls)
    if issubclass(cls, BaseException):
        if not is_record(cls):
            yield "args", Declared(Any, cls)
    elif any(map(has_hidden_state, cls.__mro__)):
        yield DYNAMIC, Declared(Any, cls, is_computed=True)


def has_hidden_state(base: type) -> bool:
    """Whether one of Python's classes, such as `SimpleNamespace`, stores what nothing declares."""
    return is_foreign(base) and not (
        base in (object, *BUILT_IN_COLLECTIONS)
        or base.__module__ in _STATELESS_MODULES
        or base.__module__.partition(".")[0] in FRAMEWORKS
        or extends_data(base)
        or is_record(base)
    )
