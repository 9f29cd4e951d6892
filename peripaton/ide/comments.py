"""The comments that document a declaration or a module."""

from __future__ import annotations

from itertools import takewhile

from visicalc.source import Source, Span


def comment_above(span: Span) -> list[str]:
    """The `//` lines that stand right above a declaration that starts its line."""
    *above, before = span.source.text[: span.start].split("\n")
    return [] if before.strip() else [*takewhile(_is_comment, reversed(above))][::-1]


def comment_beside(span: Span) -> list[str]:
    """The `//` comment that ends the line of a declaration, if only a `;` comes between."""
    _, line_end = span.source.line_bounds(span.end)
    rest = span.source.text[span.end : line_end].lstrip(" \t;")
    return [rest] if _is_comment(rest) else []


def opening_comment(source: Source) -> list[str]:
    """The `//` lines with which a file starts."""
    return list(takewhile(_is_comment, source.text.split("\n")))


def comment_text(lines: list[str]) -> str:
    return "\n".join(line.lstrip().removeprefix("//").removeprefix(" ") for line in lines)


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("//")
