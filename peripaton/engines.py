"""What the two engines have in common, and the choice between them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Protocol

from peripaton.runtime.primitives import blamed_input
from visicalc.diagnostics import Diagnostic, LimitError, RunError
from visicalc.limits import DEFAULT_LIMITS, Limits
from visicalc.source import Source, Span

if TYPE_CHECKING:
    from peripaton.modules import Constant, Module


class Halted(RunError):
    """The program ended itself, with a message of its own, perhaps empty, and an exit status."""

    def __init__(self, message: str, exit_status: int) -> None:
        super().__init__(Diagnostic(message))
        self.args = (message, exit_status)
        self.exit_status = exit_status

    def report(self, *, colour: bool = False) -> str:
        return self.diagnostics[0].message


@contextmanager
def blaming_input() -> Iterator[None]:
    """Stands round a run, to move a limit's place to where `blameInput` last pointed."""
    outer = blamed_input.set(None)
    try:
        yield
    except LimitError as error:
        [diagnostic] = error.diagnostics
        if not (diagnostic.place and (blamed := blamed_input.get())):
            raise
        name, text, offset = blamed
        start = len(Source(text[:offset]).text)
        place = Span(Source(text, name), start, start + 1)
        raise LimitError(diagnostic._replace(place=place, calls=())) from None
    finally:
        blamed_input.reset(outer)


class Engine(Protocol):
    """Runs modules in one world, where each module's constants are set once."""

    def run_source(self, source: Source) -> Any:
        """Loads a program and runs it. Gives its main expression's value, or else `Unit`."""

    def run_module(self, module: Module) -> Any:
        """As `run_source`, for a module that is checked already. The limits start afresh."""

    def value_of(self, constant: Constant) -> Any:
        """The value of a constant of a module that has run."""


def start_engine(
    limits: Limits = DEFAULT_LIMITS, arguments: Sequence[str] = (), *, reference: bool = False
) -> Engine:
    if reference:
        from peripaton.machine import Machine

        return Machine(limits, arguments)
    from peripaton.compiler.engine import CompiledEngine

    return CompiledEngine(limits, arguments)
