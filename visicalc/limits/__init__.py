"""The limits on a run, and the errors that every engine raises when one is reached."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from visicalc.diagnostics import Diagnostic, LimitError, RunError
from visicalc.diagnostics.wording import counted, quoted
from visicalc.limits.recursion import DEFAULT_MAX_DEPTH, deep_recursion
from visicalc.source import Span


class Limits(NamedTuple):
    max_steps: int | None = None
    """Exactly this many invocations are allowed."""
    max_depth: int | None = None
    """How many invocations may be in progress at once; a tail call replaces its caller."""
    strict: bool = False
    """Whether it is an error to fall through to the root's method."""

    @property
    def depth(self) -> int:
        return DEFAULT_MAX_DEPTH if self.max_depth is None else self.max_depth


DEFAULT_LIMITS = Limits()


def out_of_steps(limit: int, span: Span | None, calls: Sequence[Span]) -> LimitError:
    message = f"reached the limit of {counted(limit, 'step')}"
    hint = "the program may never end; if it does, raise --max-steps"
    return LimitError(Diagnostic(message, span, hint, calls))


def too_deep(limit: int, span: Span | None, calls: Sequence[Span]) -> LimitError:
    message = f"reached the depth limit of {counted(limit, 'nested invocation')}"
    hint = "the recursion may never end; if it does, raise --max-depth or use tail calls"
    return LimitError(Diagnostic(message, span, hint, calls))


def stack_full(span: Span | None, calls: Sequence[Span]) -> LimitError:
    nested = counted(len(calls), "nested invocation")
    message = f"reached the depth limit: {nested} fill the memory that the stack may take"
    hint = (
        "the recursion may never end; if it does, use tail calls, or allow more memory "
        f"with a --max-depth well above {DEFAULT_MAX_DEPTH:,}"
    )
    return LimitError(Diagnostic(message, span, hint, calls))


def fell_through(visitor: str, acceptor: str, span: Span | None, calls: Sequence[Span]) -> RunError:
    message = f"{quoted(visitor)} has no method for {quoted(acceptor)}"
    hint = "--strict forbids falling through to the root's method, which returns the acceptor"
    return RunError(Diagnostic(message, span, hint, calls))


def out_of_memory() -> LimitError:
    return LimitError(Diagnostic("reached the memory limit"))


@contextmanager
def deep_syntax(span: Span) -> Iterator[None]:
    """Context manager: lets a pass recurse over the syntax tree at `span`, however tall it is."""
    try:
        with deep_recursion():
            yield
    except RecursionError:
        message = "an expression is past the limit on nesting"
        raise LimitError(Diagnostic(message, span.source.name, "split it into parts")) from None
