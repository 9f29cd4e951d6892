"""Gathers a program's static errors, so that one run reports them all. Every checker is one."""

from __future__ import annotations

from collections.abc import Iterable

from visicalc.diagnostics import Diagnostic, StaticError
from visicalc.diagnostics.wording import did_you_mean, quoted
from visicalc.source import Span
from visicalc.syntax import Name

_MOST_SUGGESTIONS = 20


class Collector:
    def __init__(self) -> None:
        self._errors: list[Diagnostic] = []

    def report(self, message: str, span: Span, hint: str | None = None) -> None:
        self._errors.append(Diagnostic(message, span, hint))

    def finish(self) -> None:
        """Raises what was reported, in the order of the text."""
        if self._errors:
            self._errors.sort(key=lambda e: e.place.start if isinstance(e.place, Span) else 0)
            raise StaticError(*self._errors)

    def distinct(self, what: str, names: Iterable[Name]) -> dict[str, Name]:
        """The first of each name. The others are reported."""
        seen: dict[str, Name] = {}
        for name in names:
            if name.text in seen:
                self.declared_twice(what, name, seen[name.text].span)
            seen.setdefault(name.text, name)
        return seen

    def declared_twice(self, what: str, name: Name, first: Span) -> None:
        line, column = first.source.position(first.start)
        hint = f"the first is at line {line}, column {column}"
        self.report(f"{what} {quoted(name.text)} is declared twice", name.span, hint)

    def suggest(self, name: str, known: Iterable[str]) -> str | None:
        """A suggestion searches every name, so a flood of errors would take quadratic time."""
        return self.suggestion(name, known) if len(self._errors) < _MOST_SUGGESTIONS else None

    def suggestion(self, name: str, known: Iterable[str]) -> str | None:
        return did_you_mean(name, known)
