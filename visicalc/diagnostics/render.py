"""Renders a diagnostic for people.

    pair.vc:2:5: error: unknown class `Piar`
      2 | new Piar[]
        |     ^^^^
      hint: did you mean `Pair`?

A report stays short however long the line or deep the stack, and holds nothing from a file's
name, its text or a value that a terminal would take for a command.
"""

from __future__ import annotations

import unicodedata

from visicalc.diagnostics.call_stack import stack_lines
from visicalc.diagnostics.record import Diagnostic
from visicalc.diagnostics.wording import clip, message_text, terminal_safe
from visicalc.source import Span

_EXCERPT_WIDTH = 100

_BOLD, _CYAN = "1", "36"
_SEVERITY_STYLES = {"error": "1;31", "warning": "1;33"}


def render(diagnostic: Diagnostic, *, colour: bool = False) -> str:
    def paint(text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if colour else text

    place = diagnostic.place
    where = paint(terminal_safe(f"{'peripaton' if place is None else place}:"), _BOLD)
    style = _SEVERITY_STYLES[diagnostic.severity]
    # Only a warning shows its code, since only a warning can be silenced by it.
    code = f" [{diagnostic.code}]" if diagnostic.code and diagnostic.severity == "warning" else ""
    severity = paint(f"{diagnostic.severity}:", style)
    lines = [f"{where} {severity} {message_text(diagnostic.message)}{code}"]
    if isinstance(place, Span) and place.source.text:
        number = str(place.source.position(place.start)[0])
        before, marked, after = _excerpt(place)
        underline = paint("^" * max(1, cell_width(marked)), style)
        lines.append(f"  {number} | {before}{marked}{after}".rstrip())
        lines.append(f"  {' ' * len(number)} | {' ' * cell_width(before)}{underline}")
    for message, span in diagnostic.related:
        lines.append(f"  {paint('note:', _CYAN)} {terminal_safe(f'{span}: {message}')}")
    if diagnostic.hint:
        lines.append(f"  {paint('hint:', _CYAN)} {message_text(diagnostic.hint)}")
    lines += [f"  {line}" for line in stack_lines(diagnostic.calls, _describe)]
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
    """A line of source for a terminal. A control character becomes one cell, so columns hold."""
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


def _describe(call: Span) -> str:
    opening = call.source.text[call.start : min(call.end, call.start + 200)]
    return f"{call}: {clip(printable(' '.join(opening.split())))}"
