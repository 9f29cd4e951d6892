"""What an object really holds, whatever its annotations say. Nothing here changes the object."""

from __future__ import annotations

import sys
from collections import UserString, deque
from collections.abc import Iterator, MappingView
from contextlib import suppress
from types import (
    BuiltinFunctionType,
    FunctionType,
    MappingProxyType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
)
from typing import Any
from weakref import ref

OWN_ITEMS = "[]"
"""The name of the field that stands for the items of an object that is itself a collection."""

FRAMEWORKS = frozenset({"msgspec", "pydantic", "sqlalchemy", "typing_extensions"})
"""Libraries whose base classes, such as `BaseModel`, declare no field of the user's."""

BUILT_IN_COLLECTIONS = (list, tuple, set, frozenset, deque, dict)

_ATOMS = {str, bytes, bytearray, int, float, complex, bool, range, memoryview, type(None)}
_CODE = (type, ModuleType, FunctionType, BuiltinFunctionType, MethodType)
_LISTINGS = ("_fields", "_attributes", "__dataclass_fields__", "__pydantic_fields__")
_DICT_VIEWS: tuple[type, ...] = (type({}.keys()), type({}.values()), type({}.items()))


def is_inert(cls: type) -> bool:
    """Whether a class's objects are atoms or code, and so are never looked into."""
    return cls in _ATOMS or issubclass(cls, (*_CODE, UserString)) or cls.__module__ == "typing"


def is_one_shot(cls: type) -> bool:
    """Whether iterating over an object of a class uses it up."""
    return hasattr(cls, "__next__")


def own_annotations(cls: Any) -> dict[str, Any]:
    """A class's annotations, without its bases'. An undefined name in one is no error yet."""
    if sys.version_info >= (3, 14):
        from annotationlib import Format, get_annotations

        return get_annotations(cls, format=Format.FORWARDREF)
    found = vars(cls).get("__annotations__")
    return found if isinstance(found, dict) else {}


def declared_names(cls: type) -> tuple[str, ...]:
    """The names that a class and its bases declare: a signature that survives shipping."""
    names: set[str] = set()
    for base in cls.__mro__[:-1]:
        if not _is_framework(base) and base.__module__ not in ("ast", "_ast"):
            listed = vars(base).get("_fields")
            names.update(own_annotations(base), listed if type(listed) is tuple else ())
    return tuple(sorted(name for name in names if type(name) is str and name[:2] != "__"))


def can_have(cls: type, field: str) -> bool:
    """Whether an object of a class could have an attribute. Only fixed fields rule one out."""
    bases = [base for base in cls.__mro__[:-1] if not _is_framework(base)]
    if not _has_fixed_fields(cls) or any("__getattr__" in vars(base) for base in bases):
        return True
    methods = [each for base in bases for each in vars(base).values() if type(each) is FunctionType]
    return (
        hasattr(cls, field)
        or any(field in getattr(cls, listing, ()) for listing in _LISTINGS)
        or field in declared_names(cls)
        or any(field in method.__code__.co_names for method in methods)
    )


def real_attributes(value: object) -> dict[str, Any]:
    """The attributes that are stored in an object, apart from its library's bookkeeping."""
    found: dict[str, Any] = {}
    if isinstance(value, tuple):
        found.update(zip(getattr(value, "_fields", ()), value, strict=False))
    with suppress(AttributeError):
        found.update(object.__getattribute__(value, "__dict__"))
    for base in reversed(type(value).__mro__):
        for name, member in vars(base).items():
            if type(member) is MemberDescriptorType and name not in ("__dict__", "__weakref__"):
                with suppress(AttributeError):
                    found[name] = member.__get__(value)
    found.update(found.pop("__pydantic_private__", None) or {})
    return {name: held for name, held in found.items() if not str(name).startswith("_sa_")}


def real_items(value: Any) -> Iterator[Any]:
    """The items that an object stores outside its attributes. A mapping gives its keys too."""
    if isinstance(value, dict | MappingProxyType):
        for pair in value.items():
            yield from pair
    elif issubclass(type(value), (*BUILT_IN_COLLECTIONS, *_DICT_VIEWS)):
        if not (isinstance(value, tuple) and hasattr(value, "_fields")):
            yield from value
    elif isinstance(value, ref):
        yield value()
    elif _is_native_collection(value):
        with suppress(TypeError):  # An array of no dimensions has a length that cannot be taken.
            yield from value


def parts_of(value: object) -> list[Any]:
    return [*real_attributes(value).values(), *real_items(value)]


def _is_framework(cls: type) -> bool:
    return cls.__module__.partition(".")[0] in FRAMEWORKS


def _has_fixed_fields(cls: type) -> bool:
    if getattr(cls, "model_config", {}).get("extra") == "allow":
        return False
    return not cls.__dictoffset__ or any(
        listing in vars(cls) for listing in (*_LISTINGS, "__attrs_attrs__")
    )


def _is_native_collection(value: object) -> bool:
    """Whether this is a collection written in C, such as an XML element or an array of objects."""
    length = getattr(type(value), "__len__", None)
    if length is None or isinstance(length, FunctionType) or is_one_shot(type(value)):
        return False
    holds_objects = getattr(getattr(value, "dtype", None), "hasobject", True)
    return holds_objects and not isinstance(value, str | bytes | bytearray | MappingView)
