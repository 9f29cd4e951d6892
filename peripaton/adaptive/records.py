"""The sorts of class whose fields we can read, and how each declares them."""

from __future__ import annotations

import ast
import dataclasses
import os
import re
import sys
from typing import Any, NamedTuple

COMMON_NODES = ("Name", "Constant", "Attribute", "Call")
"""Most expressions in real programs are of these classes, so emitted code tries them first."""

_ASDL_FIELD = re.compile(r"(\w+)([*?]*) (\w+)[,)]")
_ASDL_DATA = {"identifier": str, "string": str, "int": int, "constant": str}
_LIBRARY = os.path.dirname(ast.__file__)
_FRAMEWORKS = {*sys.stdlib_module_names, "pydantic", "typing_extensions"} - {"ast", "_ast"}


class Declared(NamedTuple):
    """A field. `owner` is the class whose module gives meaning to the names in its annotation."""

    name: str
    annotation: Any
    owner: type


def is_foreign(cls: type) -> bool:
    """Whether a class is part of Python or of pydantic, as `object` and `BaseModel` are.

    A user's module may be called `token` or `code` too, so it matters where the module lies.
    """
    package = cls.__module__.partition(".")[0]
    module = sys.modules.get(cls.__module__)
    if package not in _FRAMEWORKS or getattr(module, cls.__name__, None) is not cls:
        return False
    file = getattr(module, "__file__", None)
    return package not in sys.stdlib_module_names or file is None or file.startswith(_LIBRARY)


def is_obsolete(cls: type) -> bool:
    """Whether this is one of the `ast` classes that no parser makes any more, such as `Num`."""
    return _is_builtin_node(cls) and (cls.__doc__ or "Deprecated").startswith("Deprecated")


def is_record(cls: type) -> bool:
    """Whether a class has objects whose fields we can read."""
    if issubclass(cls, ast.AST):
        is_sum = (cls.__doc__ or "").startswith(f"{cls.__name__} = ")
        return cls is not ast.AST and not (_is_builtin_node(cls) and is_sum)
    if cls.__module__.partition(".")[0] == "pydantic" and not generic_origin(cls):
        return False
    return _names(cls) is not None


def generic_origin(cls: type) -> type | None:
    """For a pydantic model such as `Box[int]`, which is a class of its own, `Box`."""
    origin: type | None = vars(cls).get("__pydantic_generic_metadata__", {}).get("origin")
    return origin


def fields_of(cls: type) -> list[Declared]:
    """All of a record's fields, inherited ones too, in order."""
    return [_declared(cls, name, known) for name, known in (_names(cls) or {}).items()]


def is_superseded(cls: type, siblings: list[type]) -> bool:
    """Whether `slots=True` made another class in this one's place. The first lingers unused."""
    annotations = vars(cls).get("__annotations__")
    return "__slots__" not in vars(cls) and any(
        "__slots__" in vars(other)
        and (other.__module__, other.__name__) == (cls.__module__, cls.__name__)
        and vars(other).get("__annotations__") is annotations
        for other in siblings
    )


def _names(cls: Any) -> dict[str, Any] | None:
    """Each field's name, and its type if the library knows better than the annotation."""
    if dataclasses.is_dataclass(cls):
        return dict.fromkeys(field.name for field in dataclasses.fields(cls))
    if hasattr(cls, "__attrs_attrs__"):
        return {field.name: field.type for field in cls.__attrs_attrs__}
    if any(base.__module__.startswith("pydantic.") for base in cls.__mro__):
        if hasattr(cls, "model_fields"):
            return {name: field.annotation for name, field in cls.model_fields.items()}
        if hasattr(cls, "__fields__"):
            return dict.fromkeys(cls.__fields__)
    if issubclass(cls, tuple | ast.AST) and hasattr(cls, "_fields"):
        return dict.fromkeys(cls._fields)
    return None


def _declared(cls: type, name: str, known: Any) -> Declared:
    for owner in cls.__mro__:
        if _is_builtin_node(owner):
            annotations = _signature(owner)
        else:
            annotations = {**vars(owner).get("_field_types", {}), **_annotations(owner)}
        if name in annotations:
            return Declared(name, annotations[name] if known is None else known, owner)
    return Declared(name, Any if known is None else known, cls)


def _annotations(cls: type) -> dict[str, Any]:
    if sys.version_info >= (3, 14):
        from annotationlib import Format, get_annotations

        return get_annotations(cls, format=Format.FORWARDREF)
    found = vars(cls).get("__annotations__")
    return found if isinstance(found, dict) else {}


def _is_builtin_node(cls: type) -> bool:
    return cls.__module__ in ("ast", "_ast") and cls is not ast.AST


def _signature(cls: type) -> dict[str, Any]:
    """A node's docstring is its rule in Python's grammar: `Call(expr func, expr* args, ...)`."""
    types: dict[str, Any] = {}
    for name, marks, field in _ASDL_FIELD.findall(cls.__doc__ or "") if is_record(cls) else ():
        item: Any = _ASDL_DATA.get(name) or getattr(ast, name)
        types[field] = list[item] if "*" in marks else item | None if marks else item
    return types
