"""Makes an object like another, with some of its fields or items changed. `rewrite` needs this.

The original is never changed. Where its class offers no faithful way to make the new object, we
refuse. Standalone modules embed this file, so it recognises each library's classes without
importing the library.
"""

from __future__ import annotations

import ast
import dataclasses
import inspect
from collections.abc import Callable, Iterable
from functools import partial
from types import MemberDescriptorType
from typing import Any

from peripaton.adaptive.attributes import OWN_ITEMS, is_inert, real_attributes, real_items
from peripaton.adaptive.copying import (
    NO_OTHER_ITEMS,
    REFILLABLE,
    copy_attributes,
    drop_caches,
    is_same,
    items_of,
    refilled,
    refusal,
    shallow_copy,
    stored_attributes,
)

Changes = dict[str, Any]
Rebuilder = Callable[[Any, Changes], Any]


def rebuilder(cls: Any) -> Rebuilder:
    """A function from an object of `cls` and new values by field name to the new object."""
    if issubclass(cls, ast.AST):
        return _rebuild_node
    if hasattr(cls, "_sa_class_manager"):
        return _refuse_mapped
    if any(base.__module__.startswith("pydantic.") for base in cls.__mro__):
        return _rebuild_model
    if issubclass(cls, tuple) and hasattr(cls, "_replace"):
        return _rebuild_named_tuple
    if issubclass(cls, REFILLABLE):
        return _rebuild_by_copying
    if any(base.__module__.startswith("libcst.") for base in cls.__mro__):
        return lambda node, changes: node.with_changes(**changes)
    if (parameters := _constructor_parameters(cls)) is not None:
        return partial(_rebuild_by_constructor, parameters)
    if hasattr(cls, "__replace__") and not _record_fields(cls):
        return lambda node, changes: node.__replace__(**changes)
    return _rebuild_by_copying


def _rebuild_node(node: Any, changes: Changes) -> Any:
    new = ast.AST.__new__(type(node))
    new.__dict__ = node.__dict__ | changes
    return new


def _refuse_mapped(node: Any, changes: Changes) -> Any:
    raise refusal(type(node), "SQLAlchemy would move its related objects from it to the copy")


def _rebuild_model(model: Any, changes: Changes) -> Any:
    """pydantic's own copy, which does not validate."""
    private = getattr(model, "__private_attributes__", {})
    apart = {name for name in changes if name in private or name == "__pydantic_extra__"}
    update = {name: value for name, value in changes.items() if name not in apart}
    if OWN_ITEMS in update:
        raise refusal(type(model), NO_OTHER_ITEMS)
    new = (getattr(model, "model_copy", None) or model.copy)(update=update)
    drop_caches(new)
    for name in apart:
        if name in private and getattr(new, "__pydantic_private__", None) is not None:
            new.__pydantic_private__[name] = changes[name]
        else:
            object.__setattr__(new, name, changes[name])
    return new


def _rebuild_named_tuple(node: Any, changes: Changes) -> Any:
    new = node._replace(**{name: changes[name] for name in node._fields if name in changes})
    copy_attributes(node, new)
    _assign(node, new, {name: changes[name] for name in changes if name not in node._fields})
    return new


def _record_fields(cls: Any) -> dict[str, str]:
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


def _constructor_parameters(cls: type) -> dict[str, str] | None:
    """None if the class is no record, or if its own `__init__` takes other arguments."""
    if not (fields := _record_fields(cls)):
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


def _rebuild_by_constructor(parameters: dict[str, str], node: Any, changes: Changes) -> Any:
    """Validators and `__post_init__` run, so what they derive from the fields is derived anew."""
    cls = type(node)
    arguments = {keyword: getattr(node, name) for name, keyword in parameters.items()}
    changed = {keyword: changes[name] for name, keyword in parameters.items() if name in changes}
    kept = {
        name: value
        for name, value in stored_attributes(node).items()
        if name not in parameters and name not in changes
    }
    with _BackReferences(node, arguments.values()):
        new = cls(**arguments | changed)
        unchanged = real_attributes(cls(**arguments)) if kept else {}
    derived = real_attributes(new) if kept else {}
    for name, value in kept.items():
        # What was assigned after construction is carried over, unless the changes bear on it.
        was_assigned = name not in unchanged or not is_same(unchanged[name], value)
        if was_assigned and is_same(unchanged.get(name), derived.get(name)):
            object.__setattr__(new, name, value)
    _assign(node, new, {name: changes[name] for name in changes if name not in parameters})
    return new


def _rebuild_by_copying(node: Any, changes: Changes) -> Any:
    if OWN_ITEMS in changes:
        new = refilled(node, changes[OWN_ITEMS])
    elif isinstance(node, REFILLABLE):
        new = refilled(node, items_of(node))
    else:
        new = shallow_copy(node)
    _assign(node, new, {name: value for name, value in changes.items() if name != OWN_ITEMS})
    return new


def _assign(node: Any, new: Any, changes: Changes) -> None:
    """Sets fields of `new`, the copy of `node`, even if its class is frozen."""
    cls = type(node)
    for name, value in changes.items():
        declared = inspect.getattr_static(cls, name, None)
        has_setter = hasattr(declared, "__set__") and type(declared) is not MemberDescriptorType
        if name == OWN_ITEMS:
            raise refusal(cls, NO_OTHER_ITEMS)
        if name == "__dict__" or not (hasattr(cls, name) or name in real_attributes(node)):
            raise refusal(cls, f"`{name}` is not an attribute that it stores")
        try:
            (partial(_set_property, node) if has_setter else object.__setattr__)(new, name, value)
        except (AttributeError, TypeError):
            raise refusal(cls, f"its field `{name}` cannot be set") from None


def _set_property(node: Any, new: Any, name: str, value: Any) -> None:
    """A setter may write to something that the copy still shares with the original."""
    for stored, held in real_attributes(new).items():
        if type(held) in (dict, list, set):
            object.__setattr__(new, stored, held.copy())
    old = getattr(node, name)
    with _BackReferences(node, [old]):
        object.__setattr__(new, name, value)
    if getattr(node, name) is not old and getattr(node, name) is getattr(new, name):
        object.__setattr__(node, name, old)
        raise refusal(type(node), f"a copy of it shares its field `{name}` with the original")


class _BackReferences:
    """Context manager: refuses, and undoes, a change to a child's reference to its parent.

    A constructor that sets `child.parent = self` would take shared children from the original.
    """

    def __init__(self, parent: object, values: Iterable[Any]) -> None:
        self._parent = parent
        self._references = [
            (child, name)
            for value in values
            if not is_inert(type(value))
            for child in (value, *real_items(value))
            if not is_inert(type(child))
            for name, held in real_attributes(child).items()
            if held is parent
        ]

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        moved = [pair for pair in self._references if getattr(*pair) is not self._parent]
        for child, name in moved:
            object.__setattr__(child, name, self._parent)
        if moved:
            reason = f"a new one would change `{moved[0][1]}` in the children that the two share"
            raise refusal(type(self._parent), reason)
