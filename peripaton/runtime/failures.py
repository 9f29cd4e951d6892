"""Works out which Peripaton error a Python exception in compiled code stands for."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from peripaton.runtime.calls import FRAMES_PER_INVOCATION
from peripaton.runtime.operations import (
    apply_operator,
    in_words,
    negate,
    select_field,
    truth_of,
    unset_constant,
    wrong_extras,
)
from peripaton.runtime.printing import print_result
from peripaton.runtime.values import Fault, Halt, Raised
from translators.python.runtime import run_as_script, visitor
from translators.python.stack import Stop, find_stop, is_waiting
from visicalc.diagnostics.call_stack import stack_lines
from visicalc.diagnostics.wording import message_text, terminal_safe, terminal_safe_lines
from visicalc.limits.recursion import DEFAULT_MAX_DEPTH
from visicalc.limits.stack_memory import watched_stack

SYMPTOMS = (Fault, ArithmeticError, AttributeError, NameError, TypeError, ValueError)
"""What compiled code raises when the program is at fault."""


def diagnose(error: Exception, *, with_calls: bool = True) -> tuple[Fault, Stop] | None:
    """The fault and its place. It repeats the operation that failed, this time with checks."""
    stop = find_stop(error, with_operands=not isinstance(error, Fault), with_calls=with_calls)
    try:
        _do_again(stop.kind, stop.operands, error)
    except Fault as fault:
        # Both lead to our callers' frames, and would make a cycle once those hold the fault.
        fault.__traceback__ = fault.__context__ = None
        return in_words(fault), stop
    return None


def _do_again(kind: str, operands: list[Any], error: Exception) -> None:
    if isinstance(error, Fault):
        raise Raised(error.value) if isinstance(error, Raised) else Fault(error.message, error.hint)
    match kind.split(" "):
        case ["operator", symbol]:
            apply_operator(symbol, *operands)
        case ["negative"]:
            negate(*operands)
        case ["condition"]:
            truth_of(*operands)
        case ["field", name]:
            select_field(operands[0], name)
        case ["constant", name]:
            raise unset_constant(name)
        case ["call"] | ["tail", "call"]:
            _check_extras(*operands)
        case ["primitive"]:
            primitive, acceptor, *extras = operands
            primitive.visit(acceptor, extras)
        case _:
            pass


def _check_extras(this: visitor, acceptor: Any, given: int) -> None:
    table = this._methods
    wanted = getattr(this if table is None else table[type(acceptor)], "_extras", 0)
    if wanted != given:
        raise wrong_extras(this, acceptor, wanted, given)


def run_program(*stages: Callable[[], Any]) -> None:
    """A standalone module's main: sets each module's constants, and prints the last result."""

    def script() -> None:
        try:
            print_result([stage() for stage in stages][-1])
        except Halt as halt:
            _leave(halt.status, terminal_safe_lines(halt.message))
        except SYMPTOMS as error:
            diagnosis = diagnose(error)
            if diagnosis is None:
                raise
            fault, stop = diagnosis
            hint = [f"hint: {message_text(fault.hint)}"] if fault.hint else []
            heading = f"{terminal_safe(str(stop.place))}: error: {message_text(fault.message)}"
            _leave(1, "\n  ".join([heading, *hint, *stack_lines(stop.calls, str)]))

    frames = DEFAULT_MAX_DEPTH * FRAMES_PER_INVOCATION // 2
    watch = partial(watched_stack, DEFAULT_MAX_DEPTH, is_waiting, limits_depth=True)
    run_as_script(script, frames, watch)


def _leave(status: int, message: str) -> None:
    sys.stdout.flush()
    if message:
        print(message, file=sys.stderr)
    sys.exit(status)
