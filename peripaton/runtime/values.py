"""The built-in classes. `Int`, `Real` and `String` are Python's int, float and str.

`Bool` is not Python's bool, which is a number. With that one change, Python's `+`, `-`, `<` and
`==` do exactly what Peripaton's do, or raise, so generated code uses them unguarded.
"""

from __future__ import annotations

from typing import Any

from translators.python.runtime import visitor


class Fault(Exception):
    """A run-time error that has not been given its place yet."""

    def __init__(self, message: str, hint: str | None = None) -> None:
        self.message = message
        self.hint = hint


class Raised(Fault):
    """A value that the program raised. It is put into words only if nothing catches it."""

    __init__ = Exception.__init__  # Written in C, which makes a raise quicker.

    @property
    def value(self) -> Any:
        return self.args[0]


class Halt(Exception):
    """The program ends itself."""

    def __init__(self, status: int, message: str) -> None:
        self.status = status
        self.message = message


class Unique(visitor):
    """The Python base of the values that are equal only to themselves."""

    __slots__ = ()
    __eq__ = object.__eq__
    __hash__ = object.__hash__


class Bool(Unique):
    __slots__ = ("_truth",)

    def __init__(self, truth: bool) -> None:
        self._truth = truth


TRUE = Bool(True)
FALSE = Bool(False)


class Symbol(Unique):
    __slots__ = ("_identity", "_number")

    def __init__(self, number: int, identity: int) -> None:
        self._number = number
        self._identity = identity


class Box(Unique):
    """The one mutable value."""

    __slots__ = ("_content", "_identity")
    _content: Any
    _identity: int


class Unit(visitor):
    __slots__ = ()


class List(visitor):
    __slots__ = ()


class Nil(visitor):
    __slots__ = ()
    _parent = List


class Cons(visitor):
    __slots__ = ("head", "tail")
    _parent = List
    head: Any
    tail: Any


_HOSTED_NAMES: dict[type, str] = {int: "Int", float: "Real", str: "String"}


def class_name(value: Any) -> str:
    return value._name if isinstance(value, visitor) else _HOSTED_NAMES[type(value)]


def name_in_errors(value: Any) -> str:
    """A class's name, or for an anonymous visitor that a constant holds, the constant's."""
    cls = type(value)
    if hasattr(cls, "_holders") and (held := cls._holders.get(_identity_of(value))):
        return str(held[0])
    return getattr(cls, "_held_by", None) or class_name(value)


def note_holder(value: Any, constant: str) -> None:
    """Lets errors name an anonymous visitor after the first constant that holds it.

    One that is written as a constant's definition has a class to itself, with `_held_by`.
    """
    cls = type(value)
    if is_anonymous(value) and not (isinstance(value, Unique) or hasattr(cls, "_held_by")):
        if not hasattr(cls, "_holders"):
            cls._holders = {}
        # The value is kept, so that no other can take its `id`.
        cls._holders.setdefault(_identity_of(value), (constant, value))


def _identity_of(value: Any) -> int | None:
    """Visitors of one class that capture nothing count as one, since compiled code shares them."""
    return id(value) if value.__slots__ else None


def is_anonymous(value: Any) -> bool:
    """Whether this is an `fn`, a `visitor { ... }` or a primitive. Their names read `<fn>`."""
    return class_name(value).startswith("<")


def field_names(value: Any) -> tuple[str, ...]:
    """A class lists its fields in `_fields` where they are not spelt as its slots are."""
    if not isinstance(value, visitor) or isinstance(value, Unique) or is_anonymous(value):
        return ()
    return getattr(value, "_fields", value.__slots__)


def literal_value(literal: int | float | str | bool) -> Any:
    if isinstance(literal, bool):
        return TRUE if literal else FALSE
    return literal


def list_of(*items: Any) -> Any:
    rest: Any = Nil()
    for item in reversed(items):
        cell = Cons()
        cell.head, cell.tail, rest = item, rest, cell
    return rest


def unchain(value: Any) -> tuple[list[Any], Any]:
    """The heads of a chain of `Cons`, and what ends it. In a list, that is `Nil`."""
    heads = []
    while type(value) is Cons:
        heads.append(value.head)
        value = value.tail
    return heads, value
