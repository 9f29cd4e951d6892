"""The module `primitives`: what the standard library needs and Peripaton cannot express.

Each is a visitor that takes its first argument as the acceptor and the rest as extras.
"""

from __future__ import annotations

import math
import sys
import unicodedata
from collections.abc import Callable, Sequence
from itertools import count
from typing import Any

from peripaton.runtime.files import read_file, read_line, write_file
from peripaton.runtime.operations import describe, wrong_extras
from peripaton.runtime.printing import show_value
from peripaton.runtime.values import (
    Box,
    Fault,
    Symbol,
    Unique,
    Unit,
    class_name,
    field_names,
    list_of,
)
from translators.python.runtime import visitor

_NUMBER = (int, float)
_KIND_NAMES = {int: "an `Int`", str: "a `String`", _NUMBER: "a number", Box: "a box"}

_PRIMITIVES: dict[str, Any] = {}
_identities = count(1)


class Halt(Exception):
    """The program ends itself."""

    def __init__(self, status: int, message: str) -> None:
        self.status = status
        self.message = message


class World:
    """What is particular to one run."""

    def __init__(self, arguments: Sequence[str] = ()) -> None:
        self._symbol_numbers = count(1)
        # Under an ASCII locale Python leaves the bytes of an argument undecoded.
        raw = [argument.encode("utf-8", "surrogateescape") for argument in arguments]
        words = [word.decode("utf-8", "surrogateescape") for word in raw]
        self.primitives = {**_PRIMITIVES, "arguments": list_of(*words)}

    def gensym(self) -> Symbol:
        return Symbol(next(self._symbol_numbers), next(_identities))


def _primitive(name: str, *kinds: Any) -> Callable[[Callable[..., Any]], None]:
    """Declares a primitive. `kinds` are the Python classes that its arguments must have."""
    first_kind, extra_kinds = kinds[0], kinds[1:]

    def check(this: Any, acceptor: Any, extras: Sequence[Any]) -> None:
        if len(extras) != len(extra_kinds):
            raise wrong_extras(this, acceptor, len(extra_kinds), len(extras))
        for kind, argument in zip(kinds, (acceptor, *extras), strict=True):
            if not isinstance(argument, kind):
                raise Fault(f"expected {_KIND_NAMES[kind]}, but found {describe(argument)}")

    def declare(function: Callable[..., Any]) -> None:
        def visit(this: Any, acceptor: Any, extras: Any = None) -> Any:
            if extras is None and not extra_kinds and isinstance(acceptor, first_kind):
                return function(acceptor)
            if (
                extras is None
                or tuple(map(type, extras)) != extra_kinds
                or type(acceptor) is not first_kind
            ):
                check(this, acceptor, extras or ())
            return function(acceptor, *extras)

        members = {"__slots__": (), "_name": f"<primitive {name}>", "visit": visit}
        _PRIMITIVES[name] = type(name, (Unique,), members)()

    return declare


# Any value

_primitive("show", object)(show_value)
_primitive("className", object)(class_name)
_primitive("fieldNames", object)(lambda value: list_of(*field_names(value)))


@_primitive("parts", object)
def _parts(value: Any) -> Any:
    """What `=` compares: a value's fields, or the variables that it captured."""
    opaque = isinstance(value, Unique) or not isinstance(value, visitor)
    return list_of(*[getattr(value, slot) for slot in (() if opaque else value.__slots__)])


@_primitive("identity", object)
def _identity(value: Any) -> int:
    """A number for a symbol or a box, or else for the class of a value, shared with no other."""
    if isinstance(value, Symbol | Box):
        return value._identity
    if not isinstance(value, visitor):
        return -(int, float, str).index(type(value))
    cls: Any = type(value)
    if "_rank" not in vars(cls):
        cls._rank = next(_identities)
    return int(cls._rank)


# Boxes

_primitive("box", object)(lambda content: Box(content, next(_identities)))
_primitive("unbox", Box)(lambda box: box._content)


@_primitive("setBox", Box, object)
def _set_box(box: Box, content: Any) -> Unit:
    box._content = content
    return Unit()


# Text

_primitive("textLength", str)(len)
_primitive("slice", str, int, int)(lambda text, start, end: text[max(start, 0) : max(end, 0)])
_primitive("upper", str)(str.upper)
_primitive("lower", str)(str.lower)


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


@_primitive("write", str, int)
def _write(text: str, stream: int) -> Unit:
    """Stream 1 is standard output, and 2 is standard error."""
    if stream == 2:
        sys.stdout.flush()
    (sys.stderr if stream == 2 else sys.stdout).write(text)
    return Unit()


_primitive("readLine", object)(read_line)
_primitive("readFile", str)(read_file)
_primitive("writeFile", str, str)(write_file)


@_primitive("error", str)
def _error(message: str) -> None:
    """A run-time error, with the place of the invocation and the call stack."""
    raise Fault(message)


@_primitive("halt", int, str)
def _halt(status: int, message: str) -> None:
    """Ends the program with an exit status. The message, if any, goes to standard error."""
    if not 0 <= status <= 255:
        raise Fault(f"an exit status is from 0 to 255, but this is {describe(status)}")
    raise Halt(status, message)


PRIMITIVE_NAMES = (*_PRIMITIVES, "arguments")
