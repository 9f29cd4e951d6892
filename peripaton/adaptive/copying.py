"""Shallow copies of objects, and copies of collections with other items, for `rebuilding`."""

from __future__ import annotations

import copy
from collections import OrderedDict, UserDict, UserList, defaultdict, deque
from collections.abc import Mapping, Set
from contextlib import suppress
from types import FunctionType, MappingProxyType, MemberDescriptorType
from typing import Any

from peripaton.adaptive.attributes import real_attributes

Changes = dict[str, Any]
"""New values, by the names of their fields."""

REFILLABLE = (
    OrderedDict,
    defaultdict,
    dict,
    deque,
    list,
    set,
    frozenset,
    tuple,
    UserDict,
    UserList,
)
NO_OTHER_ITEMS = "there is no known way to give it other items"
_BY_HAND = "select an object above it, and build the new one in your function"


class CannotRebuild(Exception):
    """Its arguments are a message and a hint."""


def refusal(cls: type, reason: str) -> CannotRebuild:
    return CannotRebuild(
        f"cannot rebuild an object of the class `{cls.__name__}`: {reason}", _BY_HAND
    )


def refilled(collection: Any, items: Any) -> Any:
    """A collection of the same class, with the items of a list or, for a mapping, a dictionary."""
    cls = type(collection)
    try:
        if cls in (list, tuple, dict, set, frozenset, MappingProxyType):
            return cls(items)
        new = _refilled_subclass(collection, items)
    except TypeError as error:  # Such as an item of a set that has no hash.
        raise refusal(cls, str(error)) from None
    if new is None or not _holds_exactly(new, items):
        raise refusal(cls, NO_OTHER_ITEMS)
    return new


def _refilled_subclass(collection: Any, items: Any) -> Any:
    """Goes round the subclass's constructor, which may take anything. None if that cannot be."""
    cls = type(collection)
    base: Any = next((base for base in REFILLABLE if isinstance(collection, base)), None)
    if base is None:
        # Another library's collection is made from its items, if that works for the old ones.
        return cls(items) if is_same(cls(items_of(collection)), collection) else None
    if len(items) != len(getattr(collection, "_fields", items)) and base is tuple:
        return None
    new = base.__new__(cls, items) if base in (tuple, frozenset) else base.__new__(cls)
    copy_attributes(collection, new)
    if base is defaultdict:
        base.__init__(new, collection.default_factory)
    if base in (UserDict, UserList):
        new.data = copy.copy(items)
    elif base is OrderedDict:
        for key, value in items.items():
            base.__setitem__(new, key, value)
    elif base is deque:
        base.__init__(new, items, collection.maxlen)
    elif base not in (tuple, frozenset):
        (dict if base is defaultdict else base).__init__(new, items)
    return new


def items_of(collection: Any) -> Any:
    return dict(collection.items()) if isinstance(collection, Mapping) else list(collection)


def _holds_exactly(collection: Any, items: Any) -> bool:
    if isinstance(collection, Set):
        return set(collection) == set(items)
    if isinstance(collection, Mapping):
        return len(collection) == len(items) and all(collection[key] is items[key] for key in items)
    return list(map(id, collection)) == list(map(id, items))


def shallow_copy(node: Any) -> Any:
    cls = type(node)
    if not hasattr(cls, "__copy__"):
        with suppress(TypeError):  # A class written in C has state that only it can copy.
            new = object.__new__(cls)
            copy_attributes(node, new)
            return new
    try:
        new = copy.copy(node)
    except (TypeError, copy.Error) as error:
        raise refusal(cls, f"it cannot be copied: {error}") from None
    if new is node:
        raise refusal(cls, "a copy of it is the object itself")
    drop_caches(new)
    return new


def copy_attributes(source: Any, target: Any) -> None:
    tuple_fields = getattr(source, "_fields", ()) if isinstance(source, tuple) else ()
    for name, value in stored_attributes(source).items():
        if name in getattr(source, "__dict__", ()):
            vars(target)[name] = value
        elif name not in tuple_fields:
            with suppress(AttributeError):  # A read-only member of a base that is written in C.
                object.__setattr__(target, name, value)


def stored_attributes(node: Any) -> dict[str, Any]:
    """Without cached values, which a change to the fields would leave stale."""
    cls = type(node)
    return {name: held for name, held in real_attributes(node).items() if not _is_cache(cls, name)}


def drop_caches(new: Any) -> None:
    for name in [name for name in getattr(new, "__dict__", ()) if _is_cache(type(new), name)]:
        del vars(new)[name]


def _is_cache(cls: Any, name: str) -> bool:
    declared = next((vars(base)[name] for base in cls.__mro__ if name in vars(base)), None)
    if type(declared) is MemberDescriptorType and "__attrs_attrs__" in vars(declared.__objclass__):
        # attrs turns a cached property into a slot that is not a field.
        return all(field.name != name for field in cls.__attrs_attrs__)
    is_cached_property = hasattr(declared, "__get__") and not hasattr(declared, "__set__")
    return (
        is_cached_property and type(declared) is not FunctionType
    ) or name == "_attrs_cached_hash"


def is_same(one: object, other: object) -> bool:
    with suppress(RecursionError, TypeError, ValueError):  # An array's `==` has no truth value.
        return one is other or bool(one == other)
    return False
