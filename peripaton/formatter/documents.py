"""A document is text with the places where its lines may break, after Oppen and Wadler.

Each part's width is computed when it is built, so choosing a layout takes constant time and needs
no backtracking. A break is indented relative to the line on which its group starts.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import inf
from typing import NamedTuple, TypeAlias


class Comment(NamedTuple):
    text: str
    breaks_before: int
    """0 at the end of a line, 1 on a line of its own, and 2 after a blank line."""


@dataclass(frozen=True, slots=True)
class Break:
    """A gap between two tokens: `flat` if its group is on one line, or else a new line."""

    flat: str
    indent: int
    """How many levels the next token is indented, if it starts a line."""
    forced: int = 0
    """How many line feeds there must be: 0, 1, or 2 for a blank line."""
    comments: Sequence[Comment] = ()
    comment_indent: int = 0

    @property
    def width(self) -> float:
        return inf if self.forced else len(self.flat)


@cache
def plain_break(flat: str, indent: int, forced: int) -> Break:
    """A `Break` without comments. There are only a few different ones, so they are cached."""
    return Break(flat, indent, forced)


class Group:
    """Parts that go on one line if they fit. Otherwise each `Break` among them starts a line.

    A group can instead be *hugged*: its start stays on the current line, and the rest follows as
    a block. `opening` is the width of that start, or infinite if the group cannot be hugged. If
    `last` is set, the parts before that index stay on one line, and the part there is hugged in
    turn. Here the invocation and its list are both hugged:

        def primes = (concat [
          small,
          large
        ])
    """

    __slots__ = ("aligned", "breaks", "eager", "last", "lead", "opening", "parts", "width")

    def __init__(self, parts: Sequence[Document], *, aligned: bool = False) -> None:
        self.parts = parts
        self.aligned = aligned
        """Whether its breaks are indented from its first column, not from its line's margin."""
        self.opening = inf
        self.last: int | None = None
        self.eager = False
        """Whether it is hugged even if it would fit on the next line."""
        width: float = 0
        lead: float | None = None
        for part in parts:
            if isinstance(part, str):
                width += len(part)
                continue
            if lead is None:
                own_lead, breaks = lead_of(part)
                lead = width + own_lead if breaks else None
            width += part.width
        self.width: float = width
        self.lead = width if lead is None else lead
        """The width up to its first possible break."""
        self.breaks = lead is not None

    def opens_with(self, width: float, *, eager: bool) -> Group:
        self.opening, self.eager = width, eager
        return self

    def opens_at(self, last: int, *, eager: bool) -> Group:
        """Lets the group be hugged by hugging its part at `last`, if that part can be."""
        part = self.parts[last]
        if isinstance(part, Group | Hanging):
            self.last = last
            self.opens_with(sum(map(width_of, self.parts[:last])) + part.opening, eager=eager)
        return self


@dataclass(frozen=True, slots=True)
class Hanging:
    """A gap that breaks only if the `body` after it neither fits nor is hugged."""

    gap: Break
    body: Document
    hugs: bool = False
    fills: bool = False
    """Whether the body may join a line that an earlier gap of the same group has started."""

    @property
    def width(self) -> float:
        return self.gap.width + width_of(self.body)

    @property
    def opening(self) -> float:
        if self.hugs and isinstance(self.body, Group):
            return self.gap.width + self.body.opening
        return inf


Document: TypeAlias = str | Break | Group | Hanging


def width_of(document: Document) -> float:
    """The document's width on one line. Infinite if it has a forced break."""
    return len(document) if isinstance(document, str) else document.width


def lead_of(document: Document) -> tuple[float, bool]:
    """The width up to the first possible break, and whether there is one."""
    if isinstance(document, str):
        return len(document), False
    return (document.lead, document.breaks) if isinstance(document, Group) else (0, True)
