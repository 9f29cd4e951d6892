"""Rebuilds a dataclass, an attrs object or a msgspec struct by calling its constructor again.

A constructor is written for fresh arguments. Here it gets values that it has converted once
already, and children that the original still holds, and it must spoil neither.
"""

from __future__ import annotations

import dataclasses
import inspect
import math
from collections.abc import Container, Iterable
from contextlib import suppress
from functools import cache
from types import MemberDescriptorType
from typing import Any

from peripaton.adaptive.attributes import is_inert, real_attributes, real_items
from peripaton.adaptive.copying import Changes, is_same, refusal, stored_attributes

_UNSET = object()


def record_fields(cls: Any) -> dict[str, str]:
    """For dataclasses, attrs and msgspec: each field that `__init__` takes, and its keyword."""
    if hasattr(cls, "__attrs_attrs__"):
        return {
            field.name: getattr(field, "alias", None) or field.name.lstrip("_")
            for field in cls.__attrs_attrs__
            if field.init
        }
    if dataclasses.is_dataclass(cls):
        return {field.name: field.name for field in dataclasses.fields(cls) if field.init}
    return {name: name for name in getattr(cls, "__struct_fields__", ())}


def constructor_parameters(cls: type) -> dict[str, str] | None:
    """None if the class is no record, or if its own `__init__` takes other arguments."""
    if not (fields := record_fields(cls)):
        return None
    try:
        signature = inspect.signature(cls)
    except (NameError, TypeError, ValueError):
        return None
    declared = getattr(cls, "__dataclass_fields__", {})
    for name, parameter in signature.parameters.items():
        if name in declared and name not in fields and parameter.default is parameter.empty:
            raise refusal(cls, f"its constructor needs `{name}`, which the object does not keep")
    try:
        signature.bind(**dict.fromkeys(fields.values()))
    except TypeError:
        return None
    return fields


def reconstructed(parameters: dict[str, str], node: Any, changes: Changes) -> Any:
    """Validators and `__post_init__` run, so what they derive from the fields is derived anew."""
    old = stored_attributes(node) | {name: getattr(node, name) for name in parameters}
    new = _constructed(parameters, node, old | changes)
    for name, value in _repairs(parameters, node, new, old, changes).items():
        _store(new, name, value)
    return new


def _repairs(
    parameters: dict[str, str], node: Any, new: Any, old: Changes, changes: Changes
) -> Changes:
    """The attributes that the constructor of `new` has spoilt, with their right values.

    It may convert a value a second time, draw another serial number, or forget what was assigned
    later. A control object shows where: it is made from the old fields, so it should equal `node`.
    """
    wanted, made = old | changes, _attributes(new, old)
    differing = [name for name in old if made[name] is not wanted[name]]
    if not differing:
        return {}
    control = _attributes(_constructed(parameters, node, old), old)
    second_control = cache(lambda: _attributes(_constructed(parameters, node, old), old))
    repairs, converted, unsure = {}, False, []
    for name in differing:
        is_spoilt = not is_same(control[name], old[name])
        if name not in changes and is_same(made[name], control[name]):
            # The changes have no bearing on it.
            if is_spoilt or name in parameters:
                repairs[name] = old[name]
            converted |= is_spoilt and name in parameters
        elif is_spoilt and not is_same(control[name], second_control()[name]):
            # It differs each time. Anything but a scalar may be a view of the changed fields.
            if _is_scalar(old[name]):
                repairs[name] = wanted[name]
        elif is_spoilt and name in changes:
            repairs[name] = changes[name]
        elif is_spoilt:
            unsure.append(name)
    if unsure and (converted or _has_init_var(type(node), parameters)):
        raise refusal(type(node), f"its constructor cannot work out `{unsure[0]}` again")
    return repairs


def _constructed(parameters: dict[str, str], node: Any, values: Changes) -> Any:
    """The constructor gets copies of the original's lists, since it may change them in place."""
    shared = {name: getattr(node, name) for name in parameters}
    given = values | {name: unshared(held) for name, held in shared.items() if values[name] is held}
    with SharedChildren(node, shared.values()):
        new = type(node)(**{keyword: given[name] for name, keyword in parameters.items()})
    for name in parameters:
        is_copy = given[name] is not values[name] and getattr(new, name, None) is given[name]
        if is_copy and is_same(given[name], values[name]):
            _store(new, name, values[name])
    return new


def unshared(value: Any) -> Any:
    return value.copy() if type(value) in (dict, list, set) else value


def _attributes(node: Any, names: Iterable[str]) -> Changes:
    stored = real_attributes(node)
    return {name: stored[name] if name in stored else getattr(node, name, _UNSET) for name in names}


def _is_scalar(value: object) -> bool:
    if isinstance(value, float):
        return not math.isnan(value)
    return isinstance(value, int | str | bytes) or type(value).__module__ in ("datetime", "uuid")


def _has_init_var(cls: type, parameters: Container[str]) -> bool:
    declared = getattr(cls, "__dataclass_fields__", {})
    taken = inspect.signature(cls).parameters
    return any(name in declared and name not in parameters for name in taken)


def _store(new: Any, name: str, value: Any) -> None:
    """Sets an attribute of a frozen record. msgspec allows that only through the slot itself."""
    declared = inspect.getattr_static(type(new), name, None)
    if type(declared) is MemberDescriptorType:
        declared.__set__(new, value)
    else:
        object.__setattr__(new, name, value)


class SharedChildren:
    """Context manager: refuses, and undoes, a change to an attribute of a parent's children.

    A constructor that sets `child.parent = self` or `child.number = n` would change the original.
    """

    def __init__(self, parent: object, values: Iterable[Any]) -> None:
        self._parent = parent
        self._before = [
            (child, real_attributes(child))
            for value in values
            if not is_inert(type(value))
            for child in (value, *real_items(value))
            if not is_inert(type(child))
        ]

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        changed = None
        for child, before in self._before:
            after = real_attributes(child) if before else {}
            for name, held in before.items():
                if after.get(name, held) is not held:
                    with suppress(AttributeError):  # A read-only member makes its value each time.
                        _store(child, name, held)
                    if held is self._parent or not is_same(after[name], held):
                        changed = name
        if changed:
            reason = f"a new one would change `{changed}` in the children that the two share"
            raise refusal(type(self._parent), reason)
