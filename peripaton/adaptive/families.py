"""Sorting classes: whose they are, what lies under them, and which hold nothing but plain data."""

from __future__ import annotations

import ast
import os
import sys
from enum import Enum
from numbers import Number
from typing import Any

from peripaton.adaptive.attributes import BUILT_IN_COLLECTIONS, FRAMEWORKS, real_attributes

_LIBRARY = os.path.dirname(ast.__file__)
_PACKAGES = {*sys.stdlib_module_names, *FRAMEWORKS, "pydantic_core"} - {"ast", "_ast"}

_DATA_CLASSES = (Number, str, bytes, bytearray, memoryview, range, type, type(None), type(...))
_DATA_MODULES = frozenset(
    {"array", "datetime", "ipaddress", "pathlib", "pathlib._local", "re", "uuid", "zoneinfo"}
    | {"pydantic.networks", "pydantic.types", "pydantic.v1.networks", "pydantic.v1.types"}
)
_DATA_NAMES = frozenset(
    {"collections.UserString", "os.PathLike", "msgspec.Raw", "msgspec.UnsetType"}
    | {"pydantic_core._pydantic_core.Url", "pydantic_core._pydantic_core.MultiHostUrl"}
)


def is_foreign(cls: type) -> bool:
    """Whether a class is part of Python or of a framework, as `object` and `BaseModel` are.

    A user's module may be called `token` or `code` too, so it matters where the module lies.
    """
    package = str(cls.__module__).partition(".")[0]
    if package not in _PACKAGES:
        return False
    module = sys.modules.get(cls.__module__)
    is_native = not cls.__flags__ & (1 << 9)  # Py_TPFLAGS_HEAPTYPE
    if not is_native and getattr(module, cls.__name__, None) is not cls:
        return False
    file = getattr(module, "__file__", None)
    return package not in sys.stdlib_module_names or file is None or file.startswith(_LIBRARY)


def is_builtin_node(cls: type) -> bool:
    return cls.__module__ in ("ast", "_ast") and issubclass(cls, ast.AST)


def is_protocol(cls: type) -> bool:
    return bool(vars(cls).get("_is_protocol"))


def is_typed_dict(cls: type) -> bool:
    return issubclass(cls, dict) and hasattr(cls, "__total__")


def is_named_tuple(cls: type) -> bool:
    return issubclass(cls, tuple) and hasattr(cls, "_fields")


def extends_data(cls: type) -> bool:
    """Whether a class is, or extends, one of those that are known to hold no other objects."""
    return issubclass(cls, _DATA_CLASSES) or any(
        is_foreign(base)
        and (
            base.__module__ in _DATA_MODULES or f"{base.__module__}.{base.__name__}" in _DATA_NAMES
        )
        for base in cls.__mro__
    )


def is_plain_enum(cls: type[Enum]) -> bool:
    """Whether the members of an enum, and of its subclasses, carry nothing but plain data."""
    members = [each for heir in family(cls) for each in vars(heir).get("_member_map_", {}).values()]
    return all(_is_plain(each) for member in members for each in real_attributes(member).values())


def family(top: type) -> list[type]:
    """A class and all its subclasses, in pre-order."""
    found: dict[type, None] = {}
    waiting = [top]
    while waiting:
        cls = waiting.pop()
        if cls not in found and not _is_obsolete(cls):
            found[cls] = None
            subclasses: list[type] = type.__subclasses__(cls)
            namesakes: dict[str, list[type]] = {}
            for each in subclasses:
                namesakes.setdefault(each.__name__, []).append(each)
            waiting += [c for c in subclasses[::-1] if not _is_superseded(c, namesakes[c.__name__])]
    return list(found)


def _is_plain(value: Any) -> bool:
    if type(value) in BUILT_IN_COLLECTIONS:
        return all(map(_is_plain, value.items() if type(value) is dict else value))
    return type(value) is object or isinstance(value, Enum) or extends_data(type(value))


def _is_obsolete(cls: type) -> bool:
    """Whether this is one of the `ast` classes that no parser makes any more, such as `Num`."""
    is_node = is_builtin_node(cls) and cls is not ast.AST
    return is_node and (cls.__doc__ or "Deprecated").startswith("Deprecated")


def _is_superseded(cls: type, namesakes: list[type]) -> bool:
    """Whether `slots=True` made another class in this one's place. The first lingers unused."""

    def is_copy(other: type) -> bool:
        # Python 3.14 keeps no annotations in a class's dictionary.
        if "__annotations__" in vars(cls):
            return vars(other).get("__annotations__") is vars(cls)["__annotations__"]
        return vars(other).get("__firstlineno__") == vars(cls).get("__firstlineno__")

    return "__slots__" not in vars(cls) and any(
        "__slots__" in vars(other) and other.__module__ == cls.__module__ and is_copy(other)
        for other in namesakes
    )
