"""The one record for everything that can go wrong, and the exceptions that carry it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from visicalc.source import Span


class Diagnostic(NamedTuple):
    message: str
    place: Span | str | None = None
    """A span, or the name of a file when the fault lies with the whole of it."""
    hint: str | None = None
    calls: Sequence[Span] = ()
    """For a run-time error, the invocations that were waiting for a result, innermost first."""


class Error(Exception):
    """Something is wrong with a user's program or file. `str` gives the full report."""

    exit_status = 1

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return self.report()

    def __repr__(self) -> str:
        """The default would list every waiting call, and there may be millions."""
        first = [repr(diagnostic.message) for diagnostic in self.diagnostics[:1]]
        return f"{type(self).__name__}({''.join(first)})"

    def report(self, *, colour: bool = False) -> str:
        from visicalc.report import render

        return "\n".join(render(diagnostic, colour=colour) for diagnostic in self.diagnostics)


class StaticError(Error):
    """A program does not parse or does not check. None of it has run."""


class IncompleteInput(StaticError):
    """The text ends too early; more of it could make it parse."""


class RunError(Error):
    """A program failed while it ran."""


class LimitError(Error):
    """A limit on steps, depth, size or memory was reached."""

    exit_status = 3
