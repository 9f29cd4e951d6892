"""How values print: as the expression that builds them, where there is one."""

from __future__ import annotations

import sys
from typing import Any, TextIO

from peripaton.runtime.integers import digits_of_integer
from peripaton.runtime.values import Bool, Box, Cons, Nil, Symbol, Unit, is_anonymous, unchain
from translators.python.runtime import Spelling, pieces, spell_creation, spell_parts
from visicalc.diagnostics.wording import terminal_safe

_ESCAPES = {code: f"\\u{code:04x}" for code in range(32)} | {
    ord(character): f"\\{letter}"
    for character, letter in zip('"\\\b\f\n\r\t', '"\\bfnrt', strict=True)
}


def spell_value(value: Any) -> Spelling:
    match value:
        case int():
            return [digits_of_integer(value)]
        case str():
            return [f'"{value.translate(_ESCAPES)}"']
        case float():
            return [repr(value)]
        case Nil() | Cons():
            return _spell_chain(value)
        case Bool():
            return ["true" if value._truth else "false"]
        case Symbol():
            return [f"#{value._number}"]
        case Box():
            return ["<box>"]
        case _:
            return [value._name] if is_anonymous(value) else spell_creation(value)


def _spell_chain(value: Any) -> Spelling:
    heads, end = unchain(value)
    if type(end) is Nil:
        return spell_parts("[", heads)
    spelling: Spelling = []
    for head in heads:
        spelling += ("new Cons[", (head,), ", ")
    return [*spelling, (end,), "]" * len(heads)]


def show_value(value: Any) -> str:
    return "".join(pieces(value, spell_value))


def show_briefly(value: Any, width: int = 40) -> str:
    """The start of a value's text. The rest, which may be vast, is never made."""
    text = ""
    for piece in pieces(value, spell_value):
        text += piece[: width + 1]
        if len(text) > width:
            return text[: width - 3] + "..."
    return text


def print_result(value: Any, stream: TextIO | None = None) -> None:
    """On a terminal, a string shows its direction overrides and C1 controls as escapes too."""
    if type(value) is not Unit:
        stream, text = stream or sys.stdout, show_value(value)
        print(terminal_safe(text) if stream.isatty() else text, file=stream)
