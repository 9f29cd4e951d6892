"""Changes to texts."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from visicalc.source import Source, Span


class Edit(NamedTuple):
    span: Span
    text: str
    """Takes the place of the span."""


def insertion(source: Source, offset: int, text: str) -> Edit:
    return Edit(Span(source, offset, offset), text)


def edited(source: Source, edits: Iterable[Edit]) -> str:
    """The text after edits that do not overlap."""
    parts, position = [], 0
    for span, text in sorted(edits, key=lambda edit: edit.span.start):
        parts += [source.text[position : span.start], text]
        position = span.end
    return "".join([*parts, source.text[position:]])


def edits_to(source: Source, wanted: str) -> list[Edit]:
    """Leaves the common start and end alone, so that the cursor and marks there do not move."""
    if wanted == source.text:
        return []
    start = _common_start(source.text, wanted)
    kept = _common_start(source.text[start:][::-1], wanted[start:][::-1])
    return [Edit(Span(source, start, len(source.text) - kept), wanted[start : len(wanted) - kept])]


def _common_start(one: str, other: str) -> int:
    length = min(len(one), len(other))
    return next((index for index in range(length) if one[index] != other[index]), length)


class Refused(Exception):
    """A change cannot be made safely. The message says why."""
