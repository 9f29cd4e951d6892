"""The comments that document a declaration or a module."""

from __future__ import annotations

from itertools import takewhile

from visicalc.source import Source, Span


def with_comments(declaration: Span) -> Span:
    """A declaration with its indentation, the `//` lines above it, and a comment at its end."""
    source, start, end = declaration
    text = source.text
    line_start, line_end = source.line_bounds(start)[0], source.line_bounds(end)[1]
    if not text[line_start:start].strip():
        start = line_start
        while (
            start and text[(above := source.line_bounds(start - 1)[0]) : start].lstrip()[:2] == "//"
        ):
            start = above
    return Span(source, start, line_end if text[end:line_end].lstrip()[:2] == "//" else end)


def comment_of(declaration: Span) -> str:
    """The text of the `//` lines above a declaration, or else of the comment at its end."""
    source, start, end = with_comments(declaration)
    above = source.text[start : declaration.start].split("\n")[:-1]
    return comment_text(above or [source.text[declaration.end : end]])


def opening_comment(source: Source) -> list[str]:
    """The `//` lines with which a file starts."""
    return list(takewhile(lambda line: line.startswith("//"), source.text.split("\n")))


def comment_text(lines: list[str]) -> str:
    return "\n".join(line.lstrip().removeprefix("//").removeprefix(" ") for line in lines)
