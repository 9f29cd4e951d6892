"""Finds a key or a string's characters in TOML text, since `tomllib` keeps no positions.

These searches serve error messages only. Where one fails, the place is the file as a whole.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from visicalc.source import Source, Span

_STRING_OPENING = r"""["']?\s*=\s*(\"{3}\n?|'{3}\n?|["'])"""
_ESCAPED_CHARACTER = r"(?:\\[ \t]*\n\s*)*(\\u.{4}|\\U.{8}|\\.|[\s\S])"


def place_of_key(source: Source, keys: Sequence[str]) -> Span | str:
    """Where the last of `keys` stands. Each is looked for after the one before it."""
    start = end = 0
    for key in keys:
        pattern = (
            rf"""(?m)^[ \t]*\#.*|(?:^|[.{{,\[])[ \t]*["']?({re.escape(key)})["']?[ \t]*[.=\]]"""
        )
        found = next((m for m in re.compile(pattern).finditer(source.text, end) if m[1]), None)
        if found is None:
            return source.name
        start, end = found.span(1)
    return Span(source, start, end)


def place_in_string(source: Source, keys: Sequence[str], start: int, end: int) -> Span | str:
    """Where the characters from `start` to `end` of the string under `keys` are written."""
    key = place_of_key(source, keys)
    if isinstance(key, str):
        return key
    opening = re.compile(_STRING_OPENING).match(source.text, key.end)
    if opening is None:
        return key
    if opening[1].startswith("'"):  # A literal string has no escapes.
        return Span(source, opening.end() + start, opening.end() + end)
    characters = re.compile(_ESCAPED_CHARACTER).finditer(source.text, opening.end())
    offsets = [found.start(1) for found, _ in zip(characters, range(end + 1), strict=False)]
    return Span(source, offsets[start], offsets[-1]) if start < len(offsets) else key
