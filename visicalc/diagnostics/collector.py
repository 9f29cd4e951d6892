"""Collects a pass's diagnostics, so that one run reports them all. Every checker extends this."""

from __future__ import annotations

from collections.abc import Iterable

from visicalc.diagnostics import Diagnostic, Related, StaticError
from visicalc.diagnostics.wording import did_you_mean, quoted
from visicalc.source import Span
from visicalc.syntax import Name

_MOST_SUGGESTIONS = 20


def in_text_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Sorts the diagnostics of one file."""
    return sorted(diagnostics, key=lambda d: d.place.start if isinstance(d.place, Span) else 0)


def raise_errors(diagnostics: Iterable[Diagnostic]) -> None:
    if errors := [each for each in diagnostics if each.severity == "error"]:
        raise StaticError(*errors)


class Collector:
    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []

    def report(
        self, message: str, span: Span, hint: str | None = None, *, code: str | None = None
    ) -> None:
        self.diagnostics.append(Diagnostic(message, span, hint, code=code))

    def finish(self) -> None:
        raise_errors(in_text_order(self.diagnostics))

    def distinct(self, what: str, names: Iterable[Name]) -> dict[str, Name]:
        """Returns the first declaration of each name, and reports the others as duplicates."""
        seen: dict[str, Name] = {}
        for name in names:
            if name.text in seen:
                self.declared_twice(what, name, seen[name.text].span)
            seen.setdefault(name.text, name)
        return seen

    def declared_twice(self, what: str, name: Name, first: Span) -> None:
        message = f"{what} {quoted(name.text)} is declared twice"
        related = [Related("the first is here", first)]
        self.diagnostics.append(
            Diagnostic(message, name.span, code="declared-twice", related=related)
        )

    def suggest(self, name: str, known: Iterable[str]) -> str | None:
        """Only the first errors get a suggestion, since each searches every known name."""
        return self.suggestion(name, known) if len(self.diagnostics) < _MOST_SUGGESTIONS else None

    def suggestion(self, name: str, known: Iterable[str]) -> str | None:
        return did_you_mean(name, known)
