"""Spans and diagnostics for the editor, which counts UTF-16 code units and not characters."""

from __future__ import annotations

import re
from bisect import bisect_left

from peripaton.playground.request import Json
from visicalc.diagnostics import Diagnostic, Error
from visicalc.source import Source, Span


class EditorPlaces:
    def __init__(self, source: Source, as_typed: str) -> None:
        self.source = source
        self._mark = int(as_typed.startswith("\ufeff"))  # A `Source` drops the byte-order mark.
        self._wide = [each.start() for each in re.finditer("[^\0-\uffff]", source.text)]

    def offset(self, characters: int) -> int:
        characters = min(characters, len(self.source.text))
        return self._mark + characters + bisect_left(self._wide, characters)

    def range(self, place: Span | str | None) -> list[int] | None:
        """None for a place that is not in the editor, such as one in the library."""
        if isinstance(place, Span) and place.source.name == self.source.name:
            return [self.offset(place.start), self.offset(place.end)]
        return None

    def diagnostic(self, diagnostic: Diagnostic) -> Json:
        """A fault inside the library is placed at the user's innermost call."""
        ranges = map(self.range, diagnostic.calls)
        return {
            "severity": diagnostic.severity,
            "message": diagnostic.message,
            "hint": diagnostic.hint,
            "range": self.range(diagnostic.place) or next(filter(None, ranges), None),
        }

    def reports(self, error: Error) -> list[Json]:
        """Each diagnostic, with the text that the command line prints for it."""
        alone = len(error.diagnostics) == 1  # A program that halts words its own report.
        return [
            {**self.diagnostic(each), "text": (error if alone else Error(each)).report()}
            for each in error.diagnostics
        ]
