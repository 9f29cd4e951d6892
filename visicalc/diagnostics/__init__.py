"""The exceptions that carry diagnostics to the user.

record  `Diagnostic`: what is wrong, and where    collector   gathers the diagnostics of a pass
render  a diagnostic as text for people           call_stack  a call stack in a few lines
wording phrases that messages share
"""

from __future__ import annotations

from typing import Any

from visicalc.diagnostics.record import Diagnostic, Related, Severity

__all__ = [
    "Diagnostic",
    "Error",
    "IncompleteInput",
    "LimitError",
    "Related",
    "RunError",
    "Severity",
    "StaticError",
]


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
        from visicalc.diagnostics.render import render

        return "\n".join(render(diagnostic, colour=colour) for diagnostic in self.diagnostics)


class StaticError(Error):
    """A program does not parse or does not check. None of it has run."""


class IncompleteInput(StaticError):
    """The text ends too early; more of it could make it parse."""


class RunError(Error):
    """A program failed while it ran."""

    value: Any = None
    """What the program raised, if the failure is that nothing caught it."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles the error without `value`, since a visitor cannot be pickled."""
        return type(self), self.args


class LimitError(Error):
    """A limit on steps, depth, size or memory was reached."""

    exit_status = 3
