"""The fields of a class: from every base, whichever library made it, and from its methods."""

from __future__ import annotations

import dataclasses
import inspect
import re
import typing
from collections import UserDict, UserList, abc
from collections.abc import Iterator, Mapping
from enum import Enum
from functools import cached_property
from types import FunctionType, MemberDescriptorType, NoneType
from typing import Any, NamedTuple

from peripaton.adaptive import libraries
from peripaton.adaptive.assignments import (
    DYNAMIC,
    AttributeStore,
    Unfollowed,
    assignments,
    parameter_annotations,
)
from peripaton.adaptive.attributes import (
    BUILT_IN_COLLECTIONS,
    FRAMEWORKS,
    OWN_ITEMS,
    is_one_shot,
    own_annotations,
)
from peripaton.adaptive.families import (
    extends_data,
    is_builtin_node,
    is_foreign,
    is_named_tuple,
    is_plain_enum,
    is_protocol,
    is_typed_dict,
)

ITEMS = object()
"""The annotation of a collection's own items, whose type its bases give."""

_NO_FIELD = re.compile(r"""[\s"']*(\w+\.)*(ClassVar|InitVar|KW_ONLY|TypeAlias)\b""")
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


def is_record(cls: type) -> bool:
    """Whether a library lists a class's fields."""
    return libraries.listed_fields(cls) is not None


def is_annotated(cls: type) -> bool:
    """Whether a class that no library made says enough to join a graph by being named."""
    if is_foreign(cls) or is_protocol(cls) or is_typed_dict(cls) or issubclass(cls, Enum):
        return False
    if "_sa_class_manager" in vars(cls) or "__struct_fields__" in vars(cls):
        return True
    if any(name for base in _own_bases(cls) for name in _annotated(base, cls)):
        return True
    stores = [each for base in _own_bases(cls) for _, _, each in _stores(base, ())]
    initialisers = [each for base in _own_bases(cls) for each in _initialiser(base)]
    is_typed = any(map(parameter_annotations, initialisers))
    return any(each.is_annotated or is_typed for each in stores)


def has_attributes(cls: type) -> bool:
    """Whether a class adds attributes to the string or the collection that it extends."""
    return not is_foreign(cls) and bool(fields_of(cls, {}).keys() - {OWN_ITEMS})


def fields_of(cls: type, overrides: Mapping[Any, Mapping[str, Any]]) -> Fields:
    """All of a class's fields, inherited ones first. `overrides` are the user's `fields=`."""
    listed = libraries.listed_fields(cls) or {}
    fields = _annotated_fields(cls, listed)
    for name, known in listed.items():
        found = fields.get(name, [Declared(Any, cls)])[0]._replace(is_strict=True)
        is_substituted = known is not None and libraries.is_pydantic(cls)
        if known is not None:
            found = found._replace(annotation=known, is_substituted=is_substituted)
        fields[name] = [found]
    # The library decides the order of its own fields.
    in_order = iter(listed)
    fields = {name: fields[name] for name in (next(in_order) if n in listed else n for n in fields)}

    columns, relationships = libraries.mapped_fields(cls)
    for name, annotation in {**columns, **libraries.pydantic_storage(cls)}.items():
        fields.setdefault(name, [Declared(annotation, cls, is_computed=name == DYNAMIC)])
    fields |= {name: [Declared(annotation, cls)] for name, annotation in relationships.items()}
    fields |= _unannotated_fields(cls, fields)
    fields |= overridden_fields(cls, overrides)
    if OWN_ITEMS in fields or _has_items(cls):
        items = fields.pop(OWN_ITEMS, [Declared(ITEMS, cls)])
        fields[OWN_ITEMS] = [each._replace(is_computed=True) for each in items]
    return fields


def overridden_fields(cls: type, overrides: Mapping[Any, Mapping[str, Any]]) -> Fields:
    """The user's `fields=` for a class and its bases. A subclass's own annotation stands."""
    fields: Fields = {}
    for base in reversed(cls.__mro__) if overrides else ():
        for name in own_annotations(base) if fields else ():
            fields.pop(name, None)
        for name, annotation in overrides.get(base, {}).items():
            fields[name] = [Declared(annotation, base, True, is_computed=name == DYNAMIC)]
    return fields


def _own_bases(cls: type) -> list[type]:
    """The classes in which a class's author may have declared fields, the most general first."""
    return [
        base
        for base in reversed(cls.__mro__)
        if not is_builtin_node(base) and (not is_foreign(base) or is_record(base))
    ]


def _annotated_fields(cls: type, listed: Mapping[str, Any]) -> Fields:
    fields: Fields = {}
    own = _own_bases(cls)
    for base in reversed(cls.__mro__):
        annotations: dict[str, Any] = {}
        if is_builtin_node(base):
            annotations = libraries.node_signature(base)
        elif base in own:
            # In a class that two libraries have a part in, the other's fields count too.
            others = vars(base).get("__attrs_attrs__", ())
            annotations = {each.name: each.type or Any for each in others if not each.inherited}
            annotations |= {**vars(base).get("_field_types", {}), **_annotated(base, cls, listed)}
        fields |= {name: [Declared(annotation, base)] for name, annotation in annotations.items()}
    if is_named_tuple(cls):
        for name in getattr(cls, "_fields", ()):
            fields.setdefault(name, [Declared(Any, cls)])
    return fields


def _annotated(base: type, cls: type, listed: abc.Container[str] = ()) -> dict[str, Any]:
    """Those of a base's annotations that stand for something that objects of `cls` store."""

    def is_stored(name: str, annotation: Any) -> bool:
        if name.startswith("__") and name.endswith("__"):
            return name == libraries.PYDANTIC_EXTRA
        if name == "model_config" and libraries.is_pydantic(cls):
            return False
        member = inspect.getattr_static(cls, name, None)
        if isinstance(member, property) and member.fset is None:
            return False
        text = getattr(annotation, "__forward_arg__", annotation)
        if name in vars(base) and (text is typing.Final or _is_bare_final(text)):
            return False  # A constant of the class.
        if isinstance(text, str):
            return not _NO_FIELD.match(text)
        marks = typing.ClassVar, dataclasses.InitVar, dataclasses.KW_ONLY, typing.TypeAlias
        found = annotation, typing.get_origin(annotation), type(annotation)
        return not any(each is mark for each in found for mark in marks)

    annotations = own_annotations(base).items()
    return {name: each for name, each in annotations if name in listed or is_stored(name, each)}


def _is_bare_final(text: object) -> bool:
    return isinstance(text, str) and text.rpartition(".")[2] == "Final"


def _unannotated_fields(cls: type, declared: Fields) -> Fields:
    """The attributes that methods set, and that slots and descriptors make room for."""
    # A property that is a field usually keeps its value under the same name with an underscore.
    properties = [name for name in declared if _is_property(cls, name)]
    known = {*declared, *[f"_{name}" for name in properties]}
    stores: dict[str, list[tuple[type, str, AttributeStore]]] = {}
    for base in _own_bases(cls):
        for store in _stores(base, known):
            stores.setdefault(store[2].attribute, []).append(store)
    # `setattr` in a loop is the usual way to set the annotated fields, and says nothing more.
    if (declared and not _updates_its_dictionary(cls)) or not cls.__dictoffset__:
        stores.pop(DYNAMIC, None)
    fields = {
        name: _inferred(cls, name, found)
        for name, found in stores.items()
        if not _is_property(cls, name) and (name == DYNAMIC or name[:2] != "__")
    }
    for name, found in _descriptor_fields(cls):
        if name not in known:
            fields.setdefault(name, [found])
    return fields


def _inferred(
    cls: type, name: str, stores: list[tuple[type, str, AttributeStore]]
) -> list[Declared]:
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
        for base in _own_bases(cls)
        for annotations in map(parameter_annotations, _initialiser(base))
        if name.lstrip("_") in annotations
    ]
    if any(each in parameters for each in initial):
        return initial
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


def _stores(base: type, known: abc.Collection[str]) -> Iterator[tuple[type, str, AttributeStore]]:
    """What the methods of one class set, those of `__init__` first."""
    for name, member in sorted(vars(base).items(), key=lambda pair: pair[0] != "__init__"):
        for function in _functions(member) if name not in _COPYING_METHODS else ():
            for found in assignments(function, base, known):
                yield base, name, found


def _functions(member: object) -> list[FunctionType]:
    """The functions behind a member of a class that take an object of it first."""
    if isinstance(member, property):
        return [each for part in (member.fget, member.fset) for each in _functions(part)]
    if type(member) is not FunctionType:
        return []
    function = inspect.unwrap(getattr(member, "_sa_original_init", member))
    is_own = str(getattr(function, "__module__", "")).partition(".")[0] not in FRAMEWORKS
    return [function] if type(function) is FunctionType and is_own else []


def _initialiser(base: type) -> list[FunctionType]:
    return _functions(vars(base).get("__init__"))


def _updates_its_dictionary(cls: type) -> bool:
    """Whether `__init__` takes any keywords, and may store them all."""
    return any(
        code.co_flags & inspect.CO_VARKEYWORDS
        and ({"__dict__", "vars"} & {*code.co_names} or "items" in code.co_names)
        for base in _own_bases(cls)
        for code in (function.__code__ for function in _initialiser(base))
    )


def _is_property(cls: type, name: str) -> bool:
    return isinstance(inspect.getattr_static(cls, name, None), property)


def _descriptor_fields(cls: type) -> Iterator[tuple[str, Declared]]:
    for base in _own_bases(cls):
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
    elif any(map(_has_hidden_state, cls.__mro__)):
        yield DYNAMIC, Declared(Any, cls, is_computed=True)


def _has_hidden_state(base: type) -> bool:
    """Whether one of Python's classes, such as `SimpleNamespace`, stores what nothing declares."""
    return is_foreign(base) and not (
        base in (object, *BUILT_IN_COLLECTIONS)
        or base.__module__ in _STATELESS_MODULES
        or base.__module__.partition(".")[0] in FRAMEWORKS
        or extends_data(base)
        or is_record(base)
    )


def _has_items(cls: type) -> bool:
    """Whether a class is itself a collection. A record that only has the methods of one is not."""
    if is_named_tuple(cls) or extends_data(cls) or is_one_shot(cls):
        return False
    if (
        issubclass(cls, (*BUILT_IN_COLLECTIONS, UserList, UserDict))
        or abc.Collection in cls.__mro__
    ):
        return True
    is_native = any(_has_hidden_state(base) and "__len__" in vars(base) for base in cls.__mro__)
    return is_native or (issubclass(cls, abc.Collection) and not is_record(cls))
