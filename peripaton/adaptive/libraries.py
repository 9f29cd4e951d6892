"""What each library that makes classes says of their fields. None of them is imported."""

from __future__ import annotations

import ast
import dataclasses
import re
from collections.abc import Iterable
from types import GenericAlias
from typing import Any

from peripaton.adaptive.errors import graph_error
from peripaton.adaptive.families import is_builtin_node, is_foreign
from visicalc.diagnostics.wording import clip

COMMON_NODES = ("Name", "Constant", "Attribute", "Call")
"""Most expressions in real programs are of these classes, so emitted code tries them first."""

PYDANTIC_EXTRA = "__pydantic_extra__"

_ASDL_FIELD = re.compile(r"(\w+)([*?]*) (\w+)[,)]")
_ASDL_DATA = {"identifier": str, "string": str, "int": int, "constant": str}


def listed_fields(cls: Any) -> dict[str, Any] | None:
    """The fields that a class's library lists, in order, or `None` if no library made it.

    Each has its type if the library knows better than the annotation, and else `None`.
    """
    if issubclass(cls, ast.AST):
        return None if is_node_group(cls) else dict.fromkeys(cls._fields)
    if is_pydantic(cls):
        if is_foreign(cls) and not pydantic_arguments(cls):
            return None
        if hasattr(cls, "model_fields"):
            return {name: field.annotation for name, field in cls.model_fields.items()}
        return dict.fromkeys(cls.__fields__)
    if dataclasses.is_dataclass(cls):
        return dict.fromkeys(field.name for field in dataclasses.fields(cls))
    if hasattr(cls, "__attrs_attrs__"):
        return {field.name: field.type for field in cls.__attrs_attrs__}
    if issubclass(cls, tuple) and hasattr(cls, "_fields"):
        return dict.fromkeys(cls._fields)
    return None


def is_record(cls: type) -> bool:
    """Whether a library lists a class's fields."""
    return listed_fields(cls) is not None


def is_node_group(cls: type) -> bool:
    """Whether this is `ast.AST`, or one of the sums in Python's grammar, such as `ast.expr`."""
    is_sum = is_builtin_node(cls) and (cls.__doc__ or "").startswith(f"{cls.__name__} = ")
    return is_sum or cls is ast.AST


def node_signature(cls: type) -> dict[str, Any]:
    """A node's docstring is its rule in Python's grammar: `Call(expr func, expr* args, ...)`."""
    types: dict[str, Any] = {}
    for name, marks, field in () if is_node_group(cls) else _ASDL_FIELD.findall(cls.__doc__ or ""):
        item: Any = _ASDL_DATA.get(name) or getattr(ast, name)
        types[field] = list[item] if "*" in marks else item | None if marks else item
    return types


def is_pydantic(cls: type) -> bool:
    return any(
        base.__name__ == "BaseModel" and base.__module__.startswith("pydantic.")
        for base in cls.__mro__
    )


def pydantic_arguments(cls: type) -> tuple[type, tuple[Any, ...]] | None:
    """For a pydantic model such as `Box[int]`, which is a class of its own, `Box` and `(int,)`."""
    metadata = vars(cls).get("__pydantic_generic_metadata__", {})
    return (metadata["origin"], metadata["args"]) if metadata.get("origin") else None


def pydantic_storage(cls: Any) -> dict[str, Any]:
    """Where a model keeps values besides its fields, each with its type if it has no annotation."""
    found: dict[str, Any] = dict.fromkeys(getattr(cls, "__private_attributes__", ()), Any)
    if getattr(cls, "model_config", {}).get("extra") == "allow":
        found[PYDANTIC_EXTRA] = dict[str, Any]
    elif getattr(getattr(cls, "__config__", None), "extra", None) == "allow":
        found["__dict__"] = Any
    return found


def keeps_in_dictionary(cls: Any, fields: Iterable[str]) -> bool:
    """Whether a class is a pydantic model whose public fields are all plain entries of `__dict__`.

    A model has `__getattr__`, which makes every attribute slower to read than such an entry.
    """
    listed = getattr(cls, "model_fields", ()) if is_pydantic(cls) else ()
    return bool(listed) and all(
        name in listed and not any(name in vars(base) for base in cls.__mro__)
        for name in fields
        if not name.startswith("_")
    )


def mapped_fields(cls: type) -> tuple[dict[str, Any], dict[str, Any]]:
    """The types of the columns and of the relationships, if SQLAlchemy maps a class."""
    manager = getattr(cls, "_sa_class_manager", None)
    if manager is None or not manager.is_mapped:
        return {}, {}
    try:
        relationships = list(manager.mapper.relationships)
    except Exception as error:
        message = f"SQLAlchemy cannot configure `{cls.__name__}`: {clip(str(error), 300)}"
        raise graph_error(message, "import all the mapped classes first") from None
    columns = {each.key: _column_type(each) for each in manager.mapper.column_attrs}
    return columns, {each.key: _relationship_type(each) for each in relationships}


def _column_type(attribute: Any) -> Any:
    try:
        return attribute.expression.type.python_type
    except (AttributeError, NotImplementedError):
        return Any


def _relationship_type(relationship: Any) -> Any:
    if relationship.lazy in ("write_only", "dynamic"):
        return Any  # The attribute is a query.
    target = relationship.mapper.class_
    return GenericAlias(list, (target,)) if relationship.uselist else target | None
