"""How a run's failure becomes an error: a fault, the program's own exit, or a limit."""

from __future__ import annotations

from collections.abc import Sequence

from peripaton.runtime.operations import in_words
from peripaton.runtime.primitives import blamed_input
from peripaton.runtime.values import Fault, Raised
from visicalc.diagnostics import Diagnostic, LimitError, RunError
from visicalc.diagnostics.wording import terminal_safe_lines
from visicalc.source import Source, Span


class Halted(RunError):
    """The program ended itself, with a message of its own, perhaps empty, and an exit status."""

    def __init__(self, message: str, exit_status: int) -> None:
        super().__init__(Diagnostic(message))
        self.args = (message, exit_status)
        self.exit_status = exit_status

    def report(self, *, colour: bool = False) -> str:
        return terminal_safe_lines(self.diagnostics[0].message)


def run_error(fault: Fault, place: Span | None, calls: Sequence[Span]) -> RunError:
    in_words(fault)
    error = RunError(Diagnostic(fault.message, place, fault.hint, calls))
    if isinstance(fault, Raised):
        error.value = fault.value
    return error


class blaming_input:
    """Context manager: reports a limit error at the input position last given to `blameInput`.

    Each call from Python enters one, so it does without the cost of `contextmanager`.
    """

    def __enter__(self) -> None:
        self._outer = blamed_input.set(None)

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        blamed = blamed_input.get()
        blamed_input.reset(self._outer)
        if blamed and isinstance(error, LimitError) and error.diagnostics[0].place:
            name, text, offset = blamed
            start = len(Source(text[:offset]).text)
            place = Span(Source(text, name), start, start + 1)
            raise LimitError(error.diagnostics[0]._replace(place=place, calls=())) from None
