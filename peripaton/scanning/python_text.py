"""Finds comments, strings and top-level definitions in Python code, without parsing it.

`tokenize` would be exact, but it is slower than parsing, and it stops at the first mistake.
"""

from __future__ import annotations

import re
from itertools import pairwise

COMMENT = r"\#[^\n]*"


def _string(quote: str) -> str:
    triple = rf"{quote * 3}[^{quote}\\]*(?:(?:\\[\s\S]|{quote}(?!{quote * 2}))[^{quote}\\]*)*"
    single = rf"{quote}(?!{quote * 2})[^{quote}\\\n]*(?:\\[\s\S][^{quote}\\\n]*)*"
    return f"{triple}{quote * 3}|{single}{quote}"


_STRINGS = _string('"') + "|" + _string("'")

STRING = f"(?:{_STRINGS})"
"""A string literal from its opening quotes on, as Python 3.11 reads it.

From Python 3.12 an f-string may hold its own quotes inside a replacement field. This pattern then
ends too early.
"""

_PLAIN = r"""[^{}'"#\\\n]"""
_INNER_STRING = rf"""'{_PLAIN}*'(?!')|"{_PLAIN}*"(?!")"""
_FIELD = rf"\{{(?!\{{)(?:{_PLAIN}|{_INNER_STRING}|\{{{_PLAIN}*\}})*\}}"
_WHOLE_F_STRING = rf"(?:[^{{}}]|\{{\{{|\}}\}}|{_FIELD})*"
"""An f-string whose replacement fields are clearly closed, so it ends where `STRING` says."""

_FORMATTING_PREFIXES = tuple(letter + raw for letter in "fFtT" for raw in ("", "r", "R"))

# In these two, each alternative starts with a literal, which lets `re` skip quickly to the next.
_COMMENT_OR_STRING = f"({COMMENT}|{_STRINGS}|'|\")"
_DEFINITION_OR_DECORATOR = r"\n(?:(?<!\\\n)(def|class|async def)[ \t]|[@\\])"
"""A backslash at the start of a line may continue it to a decorator."""


def bracket_depth(token: str) -> int:
    """What a token adds to the number of open brackets."""
    return (token in ("(", "[", "{")) - (token in (")", "]", "}"))


def blanked(text: str) -> str | None:
    """`text` with spaces for its comments and strings. None if it is unsure where a string ends.

    An f-string holds code, so only its line feeds are blanked.
    """
    pieces = re.split(_COMMENT_OR_STRING, text)  # Code and literals take turns.
    for index in range(1, len(pieces), 2):
        literal = pieces[index]
        if literal in ("'", '"'):
            return None
        if literal[0] == "#" or not pieces[index - 1].endswith(_FORMATTING_PREFIXES):
            pieces[index] = " " * len(literal)
        elif re.fullmatch(_WHOLE_F_STRING, literal):
            pieces[index] = literal.replace("\n", " ")
        else:
            return None
    return "".join(pieces)


def top_level_sections(code: str) -> list[slice]:
    """Cuts blanked code into runs of whole statements, before each undecorated definition.

    `def` and `class` cannot stand in brackets, so at the start of a line they start a statement.
    """
    cuts, is_decorated = [0], False
    # A form feed resets the indentation, so a decorator at the top level may follow one.
    lines = "\n" + code.replace("\f@", "\n@").replace("\f\\", "\n\\")
    for found in re.finditer(_DEFINITION_OR_DECORATOR, lines):
        if found[1] and not is_decorated:
            cuts.append(found.start())
        is_decorated = not found[1]
    return [slice(start, end) for start, end in pairwise([*cuts, len(code)])]
