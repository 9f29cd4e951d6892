"""The module `primitives`: what the standard library needs and Peripaton cannot express.

Each is a visitor that takes its first argument as the acceptor and the rest as extras.
"""

from __future__ import annotations

import math
import sys
import unicodedata
from _thread import allocate_lock
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from functools import partial
from itertools import count
from operator import attrgetter
from typing import Any

from peripaton.runtime.calls import entry, invoke
from peripaton.runtime.files import read_file, read_line, write_file
from peripaton.runtime.operations import describe, wrong_extras
from peripaton.runtime.printing import show_value
from peripaton.runtime.raising import catch, catch_entry, raise_value
from peripaton.runtime.streams import STANDARD_STREAMS, Streams
from peripaton.runtime.values import (
    Box,
    Fault,
    Halt,
    Symbol,
    Unique,
    Unit,
    class_name,
    field_names,
    list_of,
    literal_value,
    unchain,
)
from translators.python.runtime import new, visitor
from visicalc.source.encoding import argument_bytes

_NUMBER = (int, float)
_KIND_NAMES = {int: "an `Int`", str: "a `String`", _NUMBER: "a number", Box: "a box"}

_PRIMITIVES: dict[str, Any] = {}
_identities = count(1)
_RANKING = allocate_lock()
_UNIT = Unit()

blamed_input: ContextVar[tuple[str, str, int] | None] = ContextVar("blamed_input", default=None)
"""The last arguments of `blameInput` in this thread's run."""


class World:
    """What is particular to one run."""

    def __init__(self, arguments: Sequence[str] = (), streams: Streams = STANDARD_STREAMS) -> None:
        self._symbol_numbers = count(1)
        words = [argument_bytes(word).decode("utf-8", "surrogateescape") for word in arguments]
        self.primitives = {**_PRIMITIVES, "arguments": list_of(*words)}
        for name, (function, *kinds) in _USING_STREAMS.items():
            self.primitives[name] = _as_visitor(name, partial(function, streams), kinds)
        self.invoke: Callable[[Any, Any], Any] = invoke
        """How `catch` invokes its body. An engine that counts steps replaces this."""
        self.primitives["catch"] = _as_visitor("catch", self._catch, (object,) * 3)
        entry(type(self.primitives["catch"]), 2)(catch_entry)

    def _catch(self, body: Any, handler: Any, sample: Any) -> Any:
        return catch(self.invoke, body, handler, sample)

    def gensym(self) -> Symbol:
        return Symbol(next(self._symbol_numbers), next(_identities))


def _primitive(name: str, *kinds: Any) -> Callable[[Callable[..., Any]], None]:
    """Declares a primitive. `kinds` are the Python classes that its arguments must have."""

    def declare(function: Callable[..., Any]) -> None:
        _PRIMITIVES[name] = _as_visitor(name, function, kinds)

    return declare


def _as_visitor(name: str, function: Callable[..., Any], kinds: Sequence[Any]) -> Any:
    first, second, third = (*kinds, object, object)[:3]

    def refuse(this: Any, *arguments: Any) -> Fault:
        if len(arguments) != len(kinds):
            return wrong_extras(this, arguments[0], len(kinds) - 1, len(arguments) - 1)
        kind, wrong = next(
            (k, a) for k, a in zip(kinds, arguments, strict=True) if not isinstance(a, k)
        )
        return Fault(f"expected {_KIND_NAMES[kind]}, but found {describe(wrong)}")

    # Primitives are used in inner loops, so each count of extras has an entry of its own.
    def with_none(this: Any, acceptor: Any) -> Any:
        if isinstance(acceptor, first):
            return function(acceptor)
        raise refuse(this, acceptor)

    def with_one(this: Any, acceptor: Any, x: Any) -> Any:
        if isinstance(acceptor, first) and isinstance(x, second):
            return function(acceptor, x)
        raise refuse(this, acceptor, x)

    def with_two(this: Any, acceptor: Any, x: Any, y: Any) -> Any:
        if isinstance(acceptor, first) and isinstance(x, second) and isinstance(y, third):
            return function(acceptor, x, y)
        raise refuse(this, acceptor, x, y)

    def visit(this: Any, acceptor: Any, extras: Any = None) -> Any:
        """For the reference engine and for metered code, where extras travel together."""
        match extras or ():
            case () if wanted == 0:
                return with_none(this, acceptor)
            case (x,) if wanted == 1:
                return with_one(this, acceptor, x)
            case (x, y) if wanted == 2:
                return with_two(this, acceptor, x, y)
            case _:
                raise refuse(this, acceptor, *(extras or ()))

    wanted = len(kinds) - 1
    members = {"__slots__": (), "_name": f"<primitive {name}>", "visit": visit}
    cls = type(name, (Unique,), members)
    entry(cls, wanted)((with_none, with_one, with_two)[wanted])
    return cls()


# Any value

_primitive("show", object)(show_value)
_primitive("className", object)(class_name)
_primitive("fieldNames", object)(lambda value: list_of(*field_names(value)))


@_primitive("parts", object)
def _parts(value: Any) -> Any:
    """What `=` compares: a value's fields, or the variables that it captured."""
    opaque = isinstance(value, Unique) or not isinstance(value, visitor)
    return list_of(*[getattr(value, slot) for slot in (() if opaque else value.__slots__)])


@_primitive("withParts", object, object)
def _with_parts(value: Any, parts: Any) -> Any:
    """The inverse of `parts`: a value of the same class that holds the list's items."""
    items, _ = unchain(parts)
    if isinstance(value, Unique) or not isinstance(value, visitor):
        raise Fault(f"{describe(value)} has no parts to replace")
    if len(items) != len(value.__slots__):
        raise Fault(f"{describe(value)} has {len(value.__slots__)} parts, not {len(items)}")
    return new(type(value), *items)


@_primitive("identity", object)
def _identity(value: Any) -> int:
    """A number for a symbol or a box, or else for the class of a value, shared with no other."""
    if isinstance(value, Symbol | Box):
        return value._identity
    if not isinstance(value, visitor):
        return -(int, float, str).index(type(value))
    cls: Any = type(value)
    if "_rank" not in vars(cls):
        with _RANKING:  # Threads share the built-in classes, and a rank must never change.
            cls._rank = vars(cls).get("_rank") or next(_identities)
    return int(cls._rank)


# Boxes


@_primitive("box", object)
def _box(content: Any) -> Box:
    box = Box()
    box._content, box._identity = content, next(_identities)
    return box


_primitive("unbox", Box)(attrgetter("_content"))


@_primitive("setBox", Box, object)
def _set_box(box: Box, content: Any) -> Unit:
    box._content = content
    return _UNIT


# Text

_primitive("textLength", str)(len)
_primitive("upper", str)(str.upper)
_primitive("lower", str)(str.lower)
_primitive("composedText", str)(lambda text: unicodedata.normalize("NFC", text))


@_primitive("searchRegex", str, str)
def _search_regex(text: str, regex: str) -> Any:
    """Whether Python's `re.search` finds it. For a wrong `regex`, a string that says why."""
    import re

    try:
        return literal_value(re.search(regex, text) is not None)
    except (re.error, OverflowError, RecursionError, ValueError) as error:
        return str(error)


@_primitive("slice", str, int, int)
def _slice(text: str, start: int, stop: int) -> str:
    return text[start if start > 0 else 0 : stop if stop > 0 else 0]


@_primitive("codeAt", str, int)
def _code_at(text: str, index: int) -> int:
    """The code point at an index, or -1 outside the text."""
    return ord(text[index]) if 0 <= index < len(text) else -1


@_primitive("character", int)
def _character(code: int) -> str:
    if not 0 <= code <= sys.maxunicode or 0xD800 <= code <= 0xDFFF:
        raise Fault(f"{describe(code)} is not the code of a character")
    return chr(code)


@_primitive("category", int)
def _category(code: int) -> str:
    """The Unicode general category of a code point, such as "Lu"."""
    return unicodedata.category(chr(code)) if 0 <= code <= sys.maxunicode else "Cn"


# Numbers


@_primitive("floor", _NUMBER)
def _floor(number: float) -> int:
    if isinstance(number, float) and not math.isfinite(number):
        raise Fault(f"{describe(number)} has no whole part")
    return math.floor(number)


@_primitive("ratio", int, int)
def _ratio(numerator: int, denominator: int) -> float:
    """The `Real` nearest to a fraction."""
    try:
        return numerator / denominator
    except ZeroDivisionError:
        raise Fault("division by zero") from None
    except OverflowError:
        raise Fault("the number is too large for a `Real`") from None


@_primitive("realPower", _NUMBER, _NUMBER)
def _real_power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (ValueError, OverflowError):
        raise Fault(f"{describe(base)} to the power of {describe(exponent)} is no `Real`") from None


# The world outside


def _write(streams: Streams, text: str, stream: int) -> Unit:
    """Stream 1 is standard output, and 2 is standard error."""
    if stream == 2:
        streams.stdout.flush()
    (streams.stderr if stream == 2 else streams.stdout).write(text)
    return _UNIT


_USING_STREAMS: dict[str, tuple[Any, ...]] = {
    "write": (_write, str, int),
    "readLine": (read_line, object),
    "readFile": (read_file, str),
}
"""Each `World` makes these primitives for its own streams."""

_primitive("writeFile", str, str)(write_file)


_primitive("raise", object)(raise_value)


@_primitive("error", str)
def _error(message: str) -> None:
    """A run-time error, with the place of the invocation and the call stack."""
    raise Fault(message)


@_primitive("blameInput", str, str, int)
def _blame_input(name: str, text: str, offset: int) -> Unit:
    """An interpreter says where in its input it is at work, and a limit is then reported there.

    A negative offset withdraws that.
    """
    blamed_input.set((name, text, offset) if offset >= 0 else None)
    return _UNIT


@_primitive("halt", int, str)
def _halt(status: int, message: str) -> None:
    """Ends the program with an exit status. The message, if any, goes to standard error."""
    if not 0 <= status <= 255:
        raise Fault(f"an exit status is from 0 to 255, but this is {describe(status)}")
    raise Halt(status, message)


PRIMITIVE_NAMES = (*_PRIMITIVES, *_USING_STREAMS, "catch")
