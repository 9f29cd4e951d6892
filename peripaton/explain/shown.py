"""What an explanation shows, as data. A `Page` writes these as text, and a `Recording` keeps them.

Their strings are plain text, already cut to the page's room. A `method` is the place where the
chosen method is written, and is None for the root's method and for a step that uses no method.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from visicalc.classes import Choice, ClassInfo
from visicalc.source import Span


class MarkedTerm(NamedTuple):
    """The text of a term, split round its redex."""

    before: str
    redex: str
    after: str


class SourceTerm(NamedTuple):
    """A step as it looks in the language that the program was translated from."""

    rule: str
    term: MarkedTerm


class ShownStep(NamedTuple):
    """One reduction of a calculus."""

    heading: str
    term: MarkedTerm
    reasons: Sequence[str]
    method: Span | None = None
    source_term: SourceTerm | None = None


class TraceEvent(NamedTuple):
    """One line in the tree of a Peripaton run."""

    kind: Literal["invocation", "tail call", "result", "fault"]
    depth: int
    text: str
    call: Span | None = None
    """Where the invocation is written."""
    method: Span | None = None
    note: str | None = None
    """The chosen method in words. A function has only one, and so gets no note."""


class DispatchRow(NamedTuple):
    visitor: str
    acceptor: str
    chosen: str
    why: str
    is_ambiguous: bool
    """Whether symmetric dispatch would have no best method."""
    pair: tuple[ClassInfo[Any], ClassInfo[Any]]
    method: Span | None


DISPATCH_COLUMNS = ("visitor", "acceptor", "method", "why")
AMBIGUOUS = "ambiguous if symmetric"


def method_span(choice: Choice[Any] | None) -> Span | None:
    return None if choice is None or choice.falls_through else choice.method.span
