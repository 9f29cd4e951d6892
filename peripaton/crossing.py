"""How values cross between Python and Peripaton.

Numbers, strings and booleans are Python's own. Any other value is wrapped in a `Value`, whose
Python class mirrors its Peripaton class. A Python list or tuple goes in as a Peripaton list.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pickle import PicklingError
from threading import Lock
from time import perf_counter
from typing import Any, ClassVar, NoReturn, Self, TypeVar

from peripaton.compiler.engine import CompiledEngine
from peripaton.runtime.calls import invoke
from peripaton.runtime.operations import describe, select_field
from peripaton.runtime.printing import show_value
from peripaton.runtime.values import (
    Bool,
    Fault,
    Nil,
    Unique,
    field_names,
    list_of,
    literal_value,
    unchain,
)
from translators.python.runtime import lineage, new, visitor
from visicalc.diagnostics import Diagnostic, Error, RunError
from visicalc.diagnostics.wording import counted, listed, quoted
from visicalc.limits.recursion import deep_recursion

_ENGINE = CompiledEngine(is_guest=True)
"""Only explains failures: code keeps the world that it was loaded in."""

_BRIEF_SECONDS = 0.005

_MIRRORS_LOCK = Lock()
_AS_BASE: dict[type, Any] = {int: int.__int__, float: float.__float__, str: str.__str__}


class NoSuchName(Error, AttributeError):
    """A value has no such field, or a module no such class or constant."""


class WrongArgument(Error, TypeError):
    """Python passed something that Peripaton cannot take."""


class _Unpicklable(Error, PicklingError):
    pass


class Value:
    """A Peripaton value. Call it to invoke it; its fields are attributes; a list iterates."""

    __slots__ = ("_Value__raw",)
    __raw: Any
    __class_inside__: ClassVar[Any] = visitor
    __is_brief: ClassVar[bool] = False
    """Whether the last call of a value of this class was brief, so that the next may well be."""

    def __new__(cls, /, *fields: Any, **named: Any) -> Self:
        """Takes the fields in the order of `new`, own ones first, or by name."""
        inside = cls.__class_inside__
        if issubclass(inside, Unique) or inside._name.startswith("<"):
            raise WrongArgument(Diagnostic(f"{quoted(inside._name)} cannot be built with `new`"))
        names = _fields_of(inside)
        if len(fields) > len(names) or named.keys() != set(names[len(fields) :]):
            raise _wrong_fields(inside._name, names, len(fields), list(named))
        values = [*fields, *(named[name] for name in names[len(fields) :])]
        return _wrap(cls, new(inside, *map(to_peripaton, values)))

    def __call__(self, acceptor: Any, /, *extras: Any) -> Any:
        first, more = to_peripaton(acceptor), tuple(map(to_peripaton, extras))
        mirror, start = type(self), perf_counter()
        with raised_values_crossing():
            result = _ENGINE.run(
                lambda: invoke(self.__raw, first, more), is_brief=mirror.__is_brief
            )
        if (perf_counter() - start < _BRIEF_SECONDS) is not mirror.__is_brief:
            mirror.__is_brief = not mirror.__is_brief
        return from_peripaton(result)

    def __getattr__(self, field: str) -> Any:
        try:
            return from_peripaton(select_field(self.__raw, field))
        except Fault as fault:
            raise NoSuchName(Diagnostic(fault.message, None, fault.hint)) from None

    def __setattr__(self, field: str, value: object) -> None:
        raise NoSuchName(Diagnostic(f"cannot set {quoted(field)}: Peripaton values never change"))

    def __iter__(self) -> Iterator[Any]:
        items, end = unchain(self.__raw)
        if type(end) is not Nil:
            raise WrongArgument(Diagnostic(f"{describe(self.__raw)} is not a list"))
        return map(from_peripaton, items)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value | list):
            return NotImplemented
        try:
            return bool(self.__raw == to_peripaton(other))
        except WrongArgument:
            return False

    def __hash__(self) -> int:
        """Looks only at the top of a value, so that its depth does not matter."""
        raw = self.__raw
        if isinstance(raw, Unique):
            return hash(raw)
        parts = [getattr(raw, slot) for slot in raw.__slots__]
        return hash((type(raw), *[type(p) if isinstance(p, visitor) else p for p in parts]))

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _memo: object) -> Self:
        return self

    def __reduce__(self) -> NoReturn:
        message = "a Peripaton value cannot be pickled, since its class is made when it is loaded"
        hint = "`repr` gives the expression that builds it"
        raise _Unpicklable(Diagnostic(message, None, hint))

    def __dir__(self) -> list[str]:
        return list(field_names(self.__raw))

    def __repr__(self) -> str:
        return show_value(self.__raw)


V = TypeVar("V", bound=Value)

_RAW: Any = vars(Value)["_Value__raw"]


def _wrap(mirror: type[V], raw: visitor) -> V:
    value = object.__new__(mirror)
    _RAW.__set__(value, raw)
    return value


def _fields_of(cls: Any) -> tuple[str, ...]:
    opaque = issubclass(cls, Unique) or cls._name.startswith("<")
    return () if opaque else getattr(cls, "_fields", cls.__slots__)


def _wrong_fields(cls: str, fields: Sequence[str], in_order: int, named: list[str]) -> Error:
    wanted, given = counted(len(fields), "field"), in_order + len(named)
    problem = f"takes {wanted}, but is given {given}"
    if unknown := [name for name in named if name not in fields]:
        problem = f"has no field {quoted(unknown[0])}"
    elif repeated := [name for name in named if name in fields[:in_order]]:
        problem = f"is given the field {quoted(repeated[0])} twice"
    hint = f"to invoke it, make a value first: `{cls}()(acceptor)`"
    if fields:
        hint = f"its fields: {listed([quoted(field) for field in fields])}"
    return WrongArgument(Diagnostic(f"{quoted(cls)} {problem}", None, hint))


def python_class(cls: type) -> type[Value]:
    """The subclass of `Value` that mirrors a compiled class, for `isinstance` and `match`."""
    if cls is visitor:
        return Value
    if "_mirror" not in vars(cls):
        with _MIRRORS_LOCK:
            mirror = Value
            ancestors: list[Any] = list(lineage(cls))[:-1]
            for each in reversed(ancestors):
                if "_mirror" not in vars(each):
                    members = {"__slots__": (), "__class_inside__": each}
                    members["__match_args__"] = _fields_of(each)
                    each._mirror = type(each._name, (mirror,), members)
                mirror = each._mirror
    found: type[Value] = vars(cls)["_mirror"]
    return found


class raised_values_crossing:
    """Context manager: makes `RunError.value` a value for Python."""

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, RunError):
            error.value = from_peripaton(error.value)


def from_peripaton(value: Any) -> Any:
    if isinstance(value, Bool):
        return value._truth
    return _wrap(python_class(type(value)), value) if isinstance(value, visitor) else value


def to_peripaton(value: Any) -> Any:
    if isinstance(value, list | tuple):
        with deep_recursion():
            return _list_to_peripaton(value, set())
    if isinstance(value, Value):
        return _RAW.__get__(value)
    if isinstance(value, bool):
        return literal_value(value)
    # Dispatch goes by exact class, so a subclass such as an IntEnum crosses as its base.
    for base, plain in _AS_BASE.items():
        if isinstance(value, base):
            return plain(value)
    hint = "pass a number, a string, a boolean, a list, a tuple or a Peripaton value"
    if isinstance(value, type) and issubclass(value, Value):
        hint = f"this is the class itself; make a value with `{value.__name__}(...)`"
    message = f"a Python {quoted(type(value).__name__)} is not a Peripaton value"
    raise WrongArgument(Diagnostic(message, None, hint))


def _list_to_peripaton(items: list[Any] | tuple[Any, ...], enclosing: set[int]) -> Any:
    if id(items) in enclosing:
        raise WrongArgument(Diagnostic("a Python list that holds itself is not a Peripaton value"))
    enclosing.add(id(items))
    converted = [
        _list_to_peripaton(item, enclosing)
        if isinstance(item, list | tuple)
        else to_peripaton(item)
        for item in items
    ]
    enclosing.remove(id(items))
    return list_of(*converted)
