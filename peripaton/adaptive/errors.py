"""What can go wrong, by the stage that finds it."""

from __future__ import annotations

from visicalc.diagnostics import Diagnostic, Error, RunError, StaticError


class ClassGraphError(StaticError, ValueError):
    """Classes cannot be reflected, or a class graph's text is wrong."""


class SpecificationError(StaticError, ValueError):
    """A specification or an option is wrong, or no path satisfies the specification."""


class TraversalError(RunError, ValueError):
    """Objects do not fit the class graph, they form a cycle, or a wrapper is misspelt."""


def graph_error(message: str, hint: str | None) -> Error:
    return ClassGraphError(Diagnostic(message, None, hint))


def traversal_error(message: str, hint: str | None) -> Error:
    return TraversalError(Diagnostic(message, None, hint))
