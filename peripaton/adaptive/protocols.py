"""Which classes satisfy a protocol or an abstract base class, whether or not they extend it."""

from __future__ import annotations

import abc
import typing
from collections.abc import Container, Iterable
from functools import lru_cache
from inspect import isabstract
from types import FunctionType

from peripaton.adaptive.attributes import own_annotations
from peripaton.adaptive.families import extends_data, is_foreign, is_protocol


class _Empty(typing.Protocol):
    """Has the members that Python gives to every protocol."""


_IMPLICIT = {*vars(_Empty), "__annotations__", "__orig_bases__", "__type_params__", "__slots__"}
_IMPLICIT |= {"__annotate_func__", "__annotations_cache__", "__non_callable_proto_members__"}
_IMPLICIT |= {"__protocol_attrs__", "__callable_proto_members_only__", "_is_runtime_protocol"}
_IMPLICIT |= {"__classdictcell__", "__match_args__", "__init__"}


def satisfies(cls: type, interface: type) -> bool:
    """Whether a class has what an interface asks for. Members are compared by name alone."""
    if interface in cls.__mro__:
        return True
    if is_protocol(interface):
        return not is_protocol(cls) and all(_has(cls, name) for name in _members(interface))
    return isinstance(interface, abc.ABCMeta) and _is_open(interface) and issubclass(cls, interface)


def has_outsiders(interface: type, known: Container[type], everything: Iterable[type]) -> bool:
    """Whether a class that is not among the `known` ones satisfies an interface."""
    if not is_protocol(interface) and not _is_open(interface):
        return False
    return any(
        cls not in known
        and interface not in cls.__mro__
        and satisfies(cls, interface)
        and not (isabstract(cls) or extends_data(cls))
        and not (is_protocol(interface) and is_foreign(cls))
        for cls in everything
    )


def _is_open(interface: type) -> bool:
    """Whether an abstract base class has virtual subclasses, by a hook or by `register`."""
    if "__subclasshook__" in vars(interface):
        return True
    registered = abc._get_dump(interface)[0]  # type: ignore[attr-defined]
    return bool(registered) or any(map(_is_open, type.__subclasses__(interface)))


@lru_cache(maxsize=64)
def _members(protocol: type) -> frozenset[str]:
    bases = [
        base for base in protocol.__mro__[:-1] if base not in (typing.Protocol, typing.Generic)
    ]
    bases = [base for base in bases if base.__name__ != "Protocol"]
    names = {name for base in bases for name in [*vars(base), *own_annotations(base)]}
    return frozenset(names - _IMPLICIT)


def _has(cls: type, name: str) -> bool:
    for base in cls.__mro__:
        members = vars(base)
        if name in members:
            return True
        initialiser = members.get("__init__")
        if type(initialiser) is FunctionType and name in initialiser.__code__.co_names:
            return True
        if name[:2] != "__" and name in _annotated_names(base):
            return True
    return False


def _annotated_names(cls: type) -> Container[str]:
    try:
        return own_annotations(cls)
    except Exception:  # Any class in the process may come here, however odd its annotations.
        return ()
