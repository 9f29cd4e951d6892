"""Counts the steps and depth of a reference engine's run, to enforce the limits on them."""

from __future__ import annotations

from dataclasses import dataclass

from visicalc.limits import Limits, fell_through, out_of_steps, stack_full, too_deep
from visicalc.limits.stack_memory import StackGauge
from visicalc.source import Span

_STEPS_BETWEEN_MEMORY_CHECKS = 1000


@dataclass(slots=True, eq=False)
class Call:
    """An invocation in progress. A tail call reuses its caller's `Call`."""

    span: Span
    caller: Call | None
    depth: int


def waiting_calls(call: Call | None) -> list[Span]:
    spans = []
    while call:
        spans.append(call.span)
        call = call.caller
    return spans


class Budget:
    def __init__(self, limits: Limits) -> None:
        self.steps_taken = 0
        self._limits = limits
        self._max_depth = limits.depth
        self._gauge = StackGauge(limits.depth)

    def spend(self, span: Span, current: Call | None, awaiting: Call | None) -> Call:
        """Counts one invocation, made during `current`, whose result `awaiting` will use.

        If those two differ it is a tail call, and the depth does not grow.
        """
        if self.steps_taken == self._limits.max_steps:
            raise out_of_steps(self.steps_taken, span, waiting_calls(current))
        self.steps_taken += 1
        if self.steps_taken % _STEPS_BETWEEN_MEMORY_CHECKS == 0 and self._is_stack_full(current):
            raise stack_full(span, waiting_calls(current))
        if current is not None and current is not awaiting:
            return current
        call = Call(span, current, current.depth + 1 if current else 1)
        if call.depth > self._max_depth:
            raise too_deep(self._max_depth, span, waiting_calls(current))
        return call

    def allow_fall_through(
        self, visitor: str, acceptor: str, span: Span, current: Call | None
    ) -> None:
        if self._limits.strict:
            raise fell_through(visitor, acceptor, span, waiting_calls(current))

    def _is_stack_full(self, current: Call | None) -> bool:
        return self._gauge.is_full(lambda depth: current is not None and current.depth > depth)
