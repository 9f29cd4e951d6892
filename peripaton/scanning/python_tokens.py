"""Regular expressions for Python's comments and strings.

`tokenize` would be exact, but it is slower than parsing, and it stops at the first mistake.
"""

from __future__ import annotations

COMMENT = r"\#[^\n]*"


def _string(quote: str) -> str:
    triple = rf"{quote * 3}[^{quote}\\]*(?:(?:\\[\s\S]|{quote}(?!{quote * 2}))[^{quote}\\]*)*"
    single = rf"{quote}(?!{quote * 2})[^{quote}\\\n]*(?:\\[\s\S][^{quote}\\\n]*)*"
    return f"{triple}{quote * 3}|{single}{quote}"


STRING = "(?:" + _string('"') + "|" + _string("'") + ")"
"""A string literal from its opening quotes on, as Python 3.11 reads it.

From Python 3.12 an f-string may hold its own quotes inside a replacement field. This pattern then
ends too early.
"""

FORMATTED_STRING = rf"(?:(?<=[fFtT])|(?<=[fFtT][rR])){STRING}"
"""The same, where the prefix is that of an f-string or a t-string."""


def bracket_depth(token: str) -> int:
    """What a token adds to the number of open brackets."""
    return (token in ("(", "[", "{")) - (token in (")", "]", "}"))
