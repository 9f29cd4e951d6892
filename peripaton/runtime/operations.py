"""The operations that can fail, with all their checks.

The reference engine runs these. Compiled code uses Python's own operators, and only after one
has raised is the same operation tried here, for the message. So the engines word errors alike.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from peripaton.runtime.printing import show_briefly
from peripaton.runtime.values import (
    FALSE,
    TRUE,
    Bool,
    Cons,
    Fault,
    Nil,
    Raised,
    class_name,
    field_names,
    name_in_errors,
)
from visicalc.diagnostics.wording import counted, did_you_mean, listed, quoted, terminal_safe


def _divide(left: Any, right: Any) -> Any:
    return left // right if type(left) is int is type(right) else left / right


_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "%": operator.mod,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def describe(value: Any) -> str:
    """A value for a message, such as "the Int `7`"."""
    if (name := name_in_errors(value)) != class_name(value):
        return f"the visitor {quoted(name)}"
    text = quoted(show_briefly(value))
    if text.startswith("`["):
        return f"the list {text}"
    return text if text.startswith(("`new ", "`<")) else f"the {class_name(value)} {text}"


def in_words(fault: Fault) -> Fault:
    """A fault with its message, which a raised value lacks until it proves to be uncaught."""
    if isinstance(fault, Raised):
        shown = terminal_safe(show_briefly(fault.value, 200))
        fault.message = f"nothing catches the raised value `{shown}`"
        fault.hint = "catch it with `(attempt fn _ -> ... <handler>)`, and a method for its class"
    return fault


def apply_operator(symbol: str, left: Any, right: Any) -> Any:
    if symbol in ("=", "!="):
        return TRUE if (left == right) == (symbol == "=") else FALSE
    takes_strings = symbol not in "-*/%"
    numbers = isinstance(left, int | float) and isinstance(right, int | float)
    if not (numbers or (takes_strings and type(left) is str is type(right))):
        wanted = "two numbers or two strings" if takes_strings else "two numbers"
        message = f"`{symbol}` takes {wanted}, but is given {describe(left)} and {describe(right)}"
        raise Fault(message, _operator_hint(symbol, left, right))
    try:
        result = _OPERATORS[symbol](left, right)
    except ZeroDivisionError:
        raise Fault("division by zero") from None
    except OverflowError:
        if type(left) is str:  # A 32-bit Python says this of a string that is too long.
            raise MemoryError from None
        raise Fault("the `Int` is too large to combine with a `Real`") from None
    return (TRUE if result else FALSE) if type(result) is bool else result


def _operator_hint(symbol: str, left: Any, right: Any) -> str | None:
    if symbol == "+" and str in (type(left), type(right)):
        return "`(show value)`, from `import text`, makes a string of any value"
    if symbol == "+" and all(isinstance(each, Cons | Nil) for each in (left, right)):
        return "`(append list <rest>)`, from `import lists`, joins two lists"
    could_be_invoked = not isinstance(left, str | Bool | Cons | Nil)
    if symbol == "-" and isinstance(right, int | float) and could_be_invoked:
        return "to pass a negative number, give it its own parentheses: `(f (-1))`"
    return None


def negate(value: Any) -> Any:
    if not isinstance(value, int | float):
        raise Fault(f"`-` takes a number, but is given {describe(value)}")
    return -value


def truth_of(value: Any) -> bool:
    if not isinstance(value, Bool):
        raise Fault(f"a condition must be a `Bool`, but this is {describe(value)}")
    return value._truth


def select_field(value: Any, field: str) -> Any:
    fields = field_names(value)
    if field not in fields:
        known = f"its fields: {listed([quoted(each) for each in fields])}" if fields else None
        hint = did_you_mean(field, fields) or known
        raise Fault(f"{describe(value)} has no field {quoted(field)}", hint)
    return getattr(value, value.__slots__[fields.index(field)])


def unset_constant(name: str) -> Fault:
    message = f"the constant {quoted(name)} is read before it is set"
    return Fault(message, "definitions are evaluated in order, from the top")


def wrong_extras(this: Any, acceptor: Any, wanted: int, given: int) -> Fault:
    name = class_name(this)
    takes_any = name.startswith("<") and name != "<visitor>"
    subject = quoted(name_in_errors(this)) + (
        "" if takes_any else f"'s method for {quoted(class_name(acceptor))}"
    )
    return Fault(f"{subject} takes {counted(wanted, 'extra')}, but is given {given}")
