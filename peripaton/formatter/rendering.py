"""Renders a document as text. It keeps an explicit stack, so a document may nest to any depth."""

from __future__ import annotations

from enum import Enum, auto
from itertools import groupby
from typing import TypeAlias

from peripaton.formatter.documents import Break, Document, Group, Hanging, lead_of, width_of

WIDTH = 100
INDENT = 2
DEEPEST_INDENT = 60
"""Without a limit, the text of a deeply nested program would grow with the square of its depth."""


class _Mode(Enum):
    FREE = auto()
    FLAT = auto()
    HUGGED = auto()


_Task: TypeAlias = tuple[Document, _Mode, int, float]
"""A document to render, with its mode, margin and tail.

The margin is the column from which the breaks of the enclosing group are indented. The tail is the
width of the text that must follow the document on the same line.
"""


class _Line:
    __slots__ = ("comment", "indent", "pieces")

    def __init__(self, indent: int) -> None:
        self.indent = indent
        self.pieces: list[str] = []
        self.comment = ""

    @property
    def code(self) -> str:
        text = "".join(self.pieces).lstrip(" ")
        return " " * self.indent + text if text else ""


def render(document: Document) -> str:
    return _Renderer().render(document)


class _Renderer:
    def __init__(self) -> None:
        self._lines = [_Line(0)]
        self._column = 0
        self._tasks: list[_Task] = []

    def render(self, document: Document) -> str:
        self._tasks.append((document, _Mode.FREE, 0, 0))
        while self._tasks:
            document, mode, margin, tail = self._tasks.pop()
            if isinstance(document, str):
                self._write(document)
            elif mode is _Mode.FLAT:
                self._flat(document)
            elif isinstance(document, Break):
                self._break(document, margin)
            elif isinstance(document, Group):
                self._group(document, mode, margin, tail)
            else:
                self._hanging(document, mode, margin, tail)
        text = "\n".join(_with_comments(self._lines)).strip("\n")
        return text + "\n" if text else ""

    def _fits(self, width: float) -> bool:
        return self._column + width <= WIDTH

    def _write(self, text: str) -> None:
        self._lines[-1].pieces.append(text)
        self._column += len(text)

    def _flat(self, document: Document) -> None:
        pending, pieces = [document], []
        while pending:
            if isinstance(part := pending.pop(), str):
                pieces.append(part)
            elif isinstance(part, Group):
                pending += reversed(part.parts)
            elif isinstance(part, Break):
                pieces.append(part.flat)
            else:
                pending += (part.body, part.gap)
        self._write("".join(pieces))

    def _break(self, gap: Break, margin: int) -> None:
        for text, breaks_before in gap.comments:
            if breaks_before:
                self._start_line(breaks_before, margin + gap.comment_indent * INDENT)
                self._write(text)
            else:
                self._lines[-1].comment = text
        self._start_line(gap.forced, margin + gap.indent * INDENT)

    def _start_line(self, breaks: int, indent: int) -> None:
        if breaks > 1:
            self._lines.append(_Line(0))
        self._column = min(indent, DEEPEST_INDENT)
        self._lines.append(_Line(self._column))

    def _group(self, group: Group, mode: _Mode, margin: int, tail: float) -> None:
        if self._fits(group.width + tail):
            self._flat(group)
            return
        hugs = mode is _Mode.HUGGED or (group.eager and self._fits(group.opening))
        last = group.last if hugs and group.last is not None else -1
        margin = self._column if group.aligned and not hugs else max(margin, self._lines[-1].indent)
        for index in reversed(range(len(group.parts))):
            part = group.parts[index]
            mode = _Mode.FLAT if index < last else _Mode.HUGGED if index == last else _Mode.FREE
            self._tasks.append((part, mode, margin, tail))
            lead, breaks = lead_of(part)
            tail = lead if breaks else lead + tail

    def _hanging(self, hanging: Hanging, mode: _Mode, margin: int, tail: float) -> None:
        gap, body = hanging.gap, hanging.body
        below = min(margin + gap.indent * INDENT, DEEPEST_INDENT)
        # If the current line is indented further, a body on it would seem part of a nested form.
        may_stay = self._lines[-1].indent <= (below if hanging.fills else margin)
        if may_stay and self._fits(hanging.width + tail):
            self._flat(hanging)
            return
        is_eager = isinstance(body, Group) and body.eager
        wants_hug = is_eager or below + width_of(body) + tail > WIDTH
        if mode is _Mode.HUGGED or (may_stay and wants_hug and self._fits(hanging.opening)):
            self._flat(gap)
            self._tasks.append((body, _Mode.HUGGED, margin, tail))
        else:
            self._break(gap, margin)
            self._tasks.append((body, _Mode.FREE, margin, tail))


def _with_comments(lines: list[_Line]) -> list[str]:
    """The lines' text. Trailing comments on adjacent lines are aligned, if they then still fit."""
    texts: list[str] = []
    for has_comments, neighbours in groupby(lines, key=lambda line: bool(line.comment)):
        run = [(line.code, line.comment) for line in neighbours]
        if has_comments:
            column = max(len(code) for code, _ in run)
            if column + 2 + max(len(comment) for _, comment in run) > WIDTH:
                column = 0
            texts += [f"{code.ljust(column)}  {comment}" for code, comment in run]
        else:
            texts += [code for code, _ in run]
    return texts
