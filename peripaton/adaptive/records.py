"""The fields of a class: from every base, whichever library made it."""

from __future__ import annotations

import dataclasses
import inspect
import re
import typing
from collections import UserDict, UserList, abc
from collections.abc import Mapping
from enum import Enum
from typing import Any

from peripaton.adaptive import libraries
from peripaton.adaptive.assignments import DYNAMIC
from peripaton.adaptive.attributes import (
    BUILT_IN_COLLECTIONS,
    OWN_ITEMS,
    is_one_shot,
    own_annotations,
)
from peripaton.adaptive.families import (
    extends_data,
    is_builtin_node,
    is_foreign,
    is_named_tuple,
    is_protocol,
    is_typed_dict,
)
from peripaton.adaptive.inference import Declared, Fields, Inference, has_hidden_state, own_bases
from peripaton.adaptive.libraries import is_record

ITEMS = object()
"""The annotation of a collection's own items, whose type its bases give."""

_NO_FIELD = re.compile(r"""[\s"']*(\w+\.)*(ClassVar|InitVar|KW_ONLY|TypeAlias)\b""")


def is_annotated(cls: type, inference: Inference) -> bool:
    """Whether a class that no library made says enough to join a graph by being named."""
    if is_foreign(cls) or is_protocol(cls) or is_typed_dict(cls) or issubclass(cls, Enum):
        return False
    if "_sa_class_manager" in vars(cls) or "__struct_fields__" in vars(cls):
        return True
    is_declared = any(_annotated(base, cls) for base in own_bases(cls))
    return is_declared or inference.has_typed_attributes(cls)


def has_attributes(cls: type, inference: Inference) -> bool:
    """Whether a class adds attributes to the string or the collection that it extends."""
    return not is_foreign(cls) and bool(fields_of(cls, {}, inference).keys() - {OWN_ITEMS})


def fields_of(
    cls: type, overrides: Mapping[Any, Mapping[str, Any]], inference: Inference
) -> Fields:
    """All of a class's fields, inherited ones first. `overrides` are the user's `fields=`."""
    listed = libraries.listed_fields(cls) or {}
    if is_builtin_node(cls):
        types = libraries.node_signature(cls)
        declared = {name: [Declared(types.get(name, Any), cls, is_strict=True)] for name in listed}
        return declared | overridden_fields(cls, overrides)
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
    fields |= inference.unannotated_fields(cls, fields)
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


def _annotated_fields(cls: type, listed: Mapping[str, Any]) -> Fields:
    fields: Fields = {}
    own = own_bases(cls)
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


def _has_items(cls: type) -> bool:
    """Whether a class is itself a collection. A record that only has the methods of one is not."""
    if is_named_tuple(cls) or extends_data(cls) or is_one_shot(cls):
        return False
    if (
        issubclass(cls, (*BUILT_IN_COLLECTIONS, UserList, UserDict))
        or abc.Collection in cls.__mro__
    ):
        return True
    is_native = any(has_hidden_state(base) and "__len__" in vars(base) for base in cls.__mro__)
    return is_native or (issubclass(cls, abc.Collection) and not is_record(cls))
