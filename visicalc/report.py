"""Renders a diagnostic for people.

    pair.vc:2:5: error: unknown class `Piar`
      2 | new Piar[]
        |     ^^^^
      hint: did you mean `Pair`?

A report stays short however long the line or deep the stack.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Sequence

from visicalc.diagnostics import Diagnostic
from visicalc.source import Span
from visicalc.wording import clip, counted

_EXCERPT_WIDTH = 100
_LONGEST_CYCLE = 8
_MOST_STACK_LINES = 20

_BOLD, _RED, _CYAN = "1", "1;31", "36"


def render(diagnostic: Diagnostic, *, colour: bool = False) -> str:
    def paint(text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if colour else text

    place = diagnostic.place
    where = paint(f"{'peripaton' if place is None else place}:", _BOLD)
    lines = [f"{where} {paint('error:', _RED)} {diagnostic.message}"]
    if isinstance(place, Span) and place.source.text:
        number = str(place.source.position(place.start)[0])
        before, marked, after = _excerpt(place)
        underline = paint("^" * max(1, cell_width(marked)), _RED)
        lines.append(f"  {number} | {before}{marked}{after}".rstrip())
        lines.append(f"  {' ' * len(number)} | {' ' * cell_width(before)}{underline}")
    if diagnostic.hint:
        lines.append(f"  {paint('hint:', _CYAN)} {diagnostic.hint}")
    lines += [f"  {line}" for line in _stack(diagnostic.calls)]
    return "\n".join(lines)


def _excerpt(span: Span) -> tuple[str, str, str]:
    """The span's first line in three parts: before it, in it and after it."""
    text = span.source.text
    line_start, line_end = span.source.line_bounds(span.start)
    start = line_start
    if line_end - line_start > _EXCERPT_WIDTH:
        start = max(line_start, span.start - _EXCERPT_WIDTH // 2)
    end = min(line_end, start + _EXCERPT_WIDTH)
    marked_end = min(span.end, end)
    return (
        ("..." if start > line_start else "") + printable(text[start : span.start]),
        printable(text[span.start : marked_end]),
        printable(text[marked_end:end]) + ("..." if end < line_end else ""),
    )


def printable(text: str) -> str:
    """Keeps control characters in a source away from the terminal."""
    return "".join(
        character if character.isprintable() else " " if character.isspace() else "\ufffd"
        for character in text.replace("\t", "    ")
    )


def cell_width(text: str) -> int:
    """How many terminal cells `text` takes."""
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
        if unicodedata.category(character) not in ("Mn", "Me")
    )


def _stack(calls: Sequence[Span]) -> list[str]:
    entries = list(_folded(calls))
    if len(entries) <= _MOST_STACK_LINES:
        return [_describe(entry) for entry in entries]
    half = _MOST_STACK_LINES // 2
    lines = [_describe(entry) for entry in (*entries[:half], *entries[-half:])]
    lines.insert(half, f"... {counted(len(entries) - 2 * half, 'more line')} ...")
    return lines


def _describe(entry: Span | str) -> str:
    if isinstance(entry, str):
        return entry
    opening = entry.source.text[entry.start : min(entry.end, entry.start + 200)]
    return f"called from {entry}: {clip(printable(' '.join(opening.split())))}"


def _folded(calls: Sequence[Span]) -> Iterator[Span | str]:
    """The calls, with each run of a repeated cycle as one turn and a count."""
    index = 0
    while index < len(calls):
        length, turns = _cycle_at(calls, index)
        yield from calls[index : index + length]
        if turns > 1:
            what = "the call above" if length == 1 else f"the {length} calls above"
            yield f"... {what}, {counted(turns - 1, 'more time')}"
        index += length * turns


def _cycle_at(calls: Sequence[Span], start: int) -> tuple[int, int]:
    """The length of the shortest cycle that turns three times or more here, and its turns."""
    for length in range(1, _LONGEST_CYCLE + 1):
        end = start + length
        while end < len(calls) and calls[end] == calls[end - length]:
            end += 1
        if (turns := (end - start) // length) >= 3:
            return length, turns
    return 1, 1
