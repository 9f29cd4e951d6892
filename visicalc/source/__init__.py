"""Source texts, and places in them.

A `Span` holds offsets. Lines and columns are worked out only when somebody asks, which is
usually when an error is shown.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

from visicalc.source.encoding import normal_text


class Source:
    """A named text whose lines all end in a line feed. `path` is its file, if it has one."""

    def __init__(self, text: str, name: str = "<string>", path: str | None = None) -> None:
        self.text = normal_text(text)
        self.name = name
        self.path = path

    def __repr__(self) -> str:
        return f"<source {self.name}>"

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, counted from 1 in characters."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def name_at(self, offset: int) -> str:
        """The name to show with a position. A source that joins several texts overrides it."""
        return self.name

    def line_bounds(self, offset: int) -> tuple[int, int]:
        """Where the line that holds `offset` starts and ends, without its line feed."""
        line, column = self.position(offset)
        is_last = line == len(self._line_starts)
        return offset - column + 1, len(self.text) if is_last else self._line_starts[line] - 1


class Span(NamedTuple):
    """The characters of `source` from `start` up to, but not including, `end`."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def to(self, last: Span) -> Span:
        return new_span((self.source, self.start, last.end))

    def __str__(self) -> str:
        line, column = self.source.position(self.start)
        return f"{self.source.name_at(self.start)}:{line}:{column}"


new_span: Callable[[tuple[Source, int, int]], Span] = partial(tuple.__new__, Span)
"""A fast constructor for the parser, which makes millions. A named tuple's own runs Python code."""

NOWHERE = Span(Source("", "<generated>"), 0, 0)
"""The span of generated syntax, which has no source text."""
