"""What can go wrong, by the stage that finds it."""

from __future__ import annotations

from visicalc.diagnostics import Diagnostic, Error, RunError, StaticError


class ClassGraphError(StaticError, ValueError):
    """Classes cannot be reflected, or a class graph's text is wrong."""


class SpecificationError(StaticError, ValueError):
    """A specification or an option is wrong, or no path satisfies the specification."""

    rule: str | None = None
    """The name of the rule that is wrong, in a rule set."""


class SpecificationWarning(UserWarning):
    """A part of a specification does nothing, such as a `!` that removes no path."""

    def __init__(self, diagnostic: Diagnostic, rule: str | None = None) -> None:
        super().__init__(diagnostic, rule)
        self.diagnostic, self.rule = diagnostic, rule

    def __str__(self) -> str:
        return str(Error(self.diagnostic))


class TraversalError(RunError, ValueError):
    """Objects do not fit the class graph, they form a cycle, or a wrapper or rewrite is wrong."""


def graph_error(message: str, hint: str | None) -> Error:
    return ClassGraphError(Diagnostic(message, None, hint))


def traversal_error(message: str, hint: str | None) -> Error:
    return TraversalError(Diagnostic(message, None, hint))
