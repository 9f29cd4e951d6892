"""The one record for every error and warning, in every language."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from visicalc.source import Span

Severity: TypeAlias = Literal["error", "warning"]


class Related(NamedTuple):
    """Another place that explains a diagnostic, such as the first of two declarations."""

    message: str
    span: Span


class Diagnostic(NamedTuple):
    message: str
    place: Span | str | None = None
    """A span, or the name of a file when the fault lies with the whole of it."""
    hint: str | None = None
    calls: Sequence[Span] = ()
    """For a run-time error, the invocations that were waiting for a result, innermost first."""
    severity: Severity = "error"
    code: str | None = None
    """A stable name for this kind of diagnostic, by which tools recognise it."""
    related: Sequence[Related] = ()
