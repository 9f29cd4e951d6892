"""The machine's rules for the primitive `catch`, which alone invokes a visitor itself.

It pushes a frame that builds the list `[outcome, how]`, and above that one invokes the body. A
fault pops frames down to the nearest such frame whose handler has a method for it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from peripaton.frontend.syntax import ListLiteral, Literal
from peripaton.reference.frames import Environment, Frame, VariableSlots
from peripaton.reference.heap import Heap
from peripaton.runtime.raising import RETURNED, caught_as
from peripaton.runtime.values import Fault, Unit, class_name
from visicalc.limits.budget import Call
from visicalc.syntax import Invocation, Variable


@dataclass(slots=True, eq=False)
class _Catcher(Environment):
    """Marks the frame of a `catch`, whose `values` are the handler and the sample of a failure."""

    body_call: Call


def is_catch(parts: Sequence[Any]) -> bool:
    """`parts` are an invocation's visitor, acceptor and extras."""
    return len(parts) == 4 and class_name(parts[0]) == "<primitive catch>"


def catching_frame(frame: Frame, call: Call, parts: Sequence[Any]) -> Frame:
    """The frame that invokes the body. That invocation is a tail call of the `catch`."""
    _, body, *handler_and_sample = parts
    slots = VariableSlots(frame.environment.layout.module, ("body", "unit"))
    catcher = _Catcher(slots, handler_and_sample, frame.awaiting_call, call)
    invocation = Invocation(Variable("body"), Variable("unit"), span=frame.expr.span)
    waiting = Frame(_tagged(RETURNED), catcher, frame.waiting)
    return Frame(invocation, Environment(slots, [body, Unit()], call), waiting)


def unwind(fault: Fault, top: Frame, values: list[Any], heap: Heap) -> tuple[Frame, Call] | None:
    """The frame to go on from, and the outermost call that was abandoned. None if uncaught."""
    frame: Frame | None = top
    abandoned_values = 0
    while frame:
        abandoned_values += frame.done
        if isinstance(catcher := frame.environment, _Catcher):
            handler, sample = catcher.values
            offered, outcome, how = caught_as(fault, sample)
            choice = heap.class_of(handler).dispatch(heap.class_of(offered))
            if heap.is_primitive(handler) or not choice.falls_through:
                values[len(values) - abandoned_values :] = [outcome]
                return Frame(_tagged(how), catcher, frame.waiting, done=1), catcher.body_call
        frame = frame.waiting
    return None


def _tagged(how: str) -> ListLiteral:
    """The first item only holds the place of the outcome, which the frame above supplies."""
    return ListLiteral((Literal(0), Literal(how)))
