"""Makes an object like another, with some of its fields or items changed. `rewrite` needs this.

The original is never changed. Where its class offers no faithful way to make the new object, we
refuse. Standalone modules embed this file, so it recognises each library's classes without
importing the library.
"""

from __future__ import annotations

import ast
import inspect
from collections.abc import Callable
from functools import partial
from types import MemberDescriptorType
from typing import Any

from peripaton.adaptive.attributes import OWN_ITEMS, real_attributes
from peripaton.adaptive.copying import (
    NO_OTHER_ITEMS,
    REFILLABLE,
    CannotRebuild,
    Changes,
    copy_attributes,
    drop_caches,
    items_of,
    refilled,
    refusal,
    shallow_copy,
)
from peripaton.adaptive.node_copies import PAIRED_LISTS, rebuild_node, rebuild_node_with_pairs
from peripaton.adaptive.reconstruction import (
    SharedChildren,
    constructor_parameters,
    reconstructed,
    record_fields,
    unshared,
)

Rebuilder = Callable[[Any, Changes], Any]


def rebuilder(cls: Any) -> Rebuilder:
    """A function from an object of `cls` and new values by field name to the new object."""
    if issubclass(cls, ast.AST):
        return rebuild_node_with_pairs if cls in PAIRED_LISTS else rebuild_node
    if hasattr(cls, "_sa_class_manager"):
        return _refuse_mapped
    if any(base.__module__.startswith("pydantic.") for base in cls.__mro__):
        return _rebuild_model
    if issubclass(cls, tuple) and hasattr(cls, "_replace"):
        return _rebuild_named_tuple
    if issubclass(cls, REFILLABLE):
        return _rebuild_by_copying
    if any(base.__module__.startswith("libcst.") for base in cls.__mro__):
        return _rebuild_concrete_node
    if (parameters := constructor_parameters(cls)) is not None:
        return partial(_rebuild_by_constructor, parameters)
    if hasattr(cls, "__replace__") and not record_fields(cls):
        return lambda node, changes: node.__replace__(**changes)
    return _rebuild_by_copying


def _rebuild_concrete_node(node: Any, changes: Changes) -> Any:
    """libcst would store one of its transformers' sentinels as if it were a node."""
    for value in changes.values():
        for each in value if isinstance(value, list | tuple) else (value,):
            if (name := type(each).__name__) in ("RemovalSentinel", "FlattenSentinel"):
                raise CannotRebuild(
                    f"the function for `rewrite` returned libcst's `{name}`",
                    "return `REMOVE` to drop a node, or a list to put several in its place",
                )
    return node.with_changes(**changes)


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


def _rebuild_by_constructor(parameters: dict[str, str], node: Any, changes: Changes) -> Any:
    new = reconstructed(parameters, node, changes)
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
        if (own := unshared(held)) is not held:
            object.__setattr__(new, stored, own)
    old = getattr(node, name)
    with SharedChildren(node, [old]):
        object.__setattr__(new, name, value)
    if getattr(node, name) is not old and getattr(node, name) is getattr(new, name):
        object.__setattr__(node, name, old)
        raise refusal(type(node), f"a copy of it shares its field `{name}` with the original")
