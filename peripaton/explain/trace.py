"""A Peripaton run as a tree of invocations. It reads as a chain of equations:

    (sum [1, 2])          // sum's method for Cons
      (sum [2])           // what the method invokes is indented
        (sum [])
        = 0
      = 2
    = 3

A tail call has its caller's result, so it continues the chain: `= (loop 1)`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from peripaton.explain.naming import Naming
from peripaton.explain.outline import Brackets, Outline
from peripaton.explain.page import Page, Style
from peripaton.explain.shown import TraceEvent, method_span
from peripaton.explain.values import value_shape, write_value
from peripaton.frontend.modules import AnonymousClass
from peripaton.frontend.syntax import Method
from peripaton.reference.machine import Machine
from peripaton.runtime.values import Fault, Raised, is_anonymous
from peripaton.stdlib_files import is_standard
from visicalc.classes import Choice
from visicalc.diagnostics.render import printable
from visicalc.diagnostics.wording import counted
from visicalc.limits.budget import Call
from visicalc.source import Source, Span

_ROOM_FOR_A_VALUE = 60


class Tracer:
    """An `Observer` that prints each call. Those within the library are shown only on request."""

    def __init__(self, page: Page, machine: Machine, naming: Naming, *, library: bool) -> None:
        self._page = page
        self._heap = machine.heap
        self._naming = naming
        self._shows_library = library
        self._open: list[Call] = []
        """The calls that were shown and have not returned."""
        self._steps = self._hidden = 0
        machine.observer = self

    def show(self, run: Callable[[], Any]) -> Any:
        """Traces `run()`, and then prints the number of steps and the value."""
        value = run()
        heading = f"value after {counted(self._steps, 'step')}"
        if self._hidden:
            heading += f", {self._hidden:,} of them in the library (--library shows them)"
        self._page.write(self._page.paint(heading, Style.HEADING))
        write_value(self._page, value)
        return value

    def invoked(
        self, call: Call, span: Span, values: Sequence[Any], choice: Choice[Method] | None
    ) -> None:
        self._steps += 1
        method = choice.owner.span if choice and not choice.falls_through else span
        if self._hides(span.source) and self._hides(method.source):
            self._hidden += 1
            return
        is_tail_call = bool(self._open) and self._open[-1] is call
        if not is_tail_call:
            self._open.append(call)
        visitor, acceptor, *extras = map(self._text, values)
        more = f" <{', '.join(extras)}>" if extras else ""
        note = None
        if choice and not (isinstance(choice.owner, AnonymousClass) and choice.owner.is_fn):
            note = self._naming.method(choice)
        event = TraceEvent(
            "tail call" if is_tail_call else "invocation",
            self._depth(),
            f"({visitor} {acceptor}{more})",
            span,
            method_span(choice),
            note,
        )
        self._page.write_event(event)

    def returned(self, call: Call, value: Any) -> None:
        if self._open and self._open[-1] is call:
            self._page.write_event(TraceEvent("result", self._depth(), self._text(value)))
            self._open.pop()

    def abandoned(self, call: Call, fault: Fault) -> None:
        """Only the innermost call says why. The indentation shows how far the fault goes."""
        if self._open and self._open[-1].depth >= call.depth:
            why = (
                f"raises {self._text(fault.value)}"
                if isinstance(fault, Raised)
                else f"fails: {printable(fault.message)}"
            )
            self._page.write_event(TraceEvent("fault", self._depth(), why))
        while self._open and self._open[-1].depth >= call.depth:
            self._open.pop()

    def _hides(self, source: Source) -> bool:
        return not self._shows_library and is_standard(source)

    def _depth(self) -> int:
        return len(self._open) - 1

    def _text(self, value: Any) -> str:
        return Outline(value, self._shape, self._page.room(_ROOM_FOR_A_VALUE)).line()

    def _shape(self, value: Any) -> str | Brackets:
        if is_anonymous(value):
            return self._naming(self._heap.class_of(value))
        return value_shape(value)
