"""Raising and catching. stdlib/errors.per builds `attempt` on the primitive `catch`.

`(catch body <handler, sample>)` invokes `body` on `new Unit[]`, and gives one of

    [result, "returned"]
    [value, "raised"]      if the body raised a value that `handler` has a method for
    [message, "failed"]    after a run-time error, if `handler` has a method for `sample`

Anything else passes through untouched, so it keeps its place and its call stack.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from peripaton.runtime.calls import finish
from peripaton.runtime.failures import SYMPTOMS, diagnose
from peripaton.runtime.values import Cons, Fault, Raised, Unit, list_of
from translators.python.runtime import return_acceptor, visitor
from translators.python.stack import placeless_site

RETURNED, _RAISED, _FAILED = "returned", "raised", "failed"

_TAILS = {how: list_of(how) for how in (RETURNED, _RAISED, _FAILED)}
_BODY_ACCEPTOR, _BODY_SITE = Unit(), placeless_site(0)


def raise_value(value: Any) -> None:
    raise Raised(value)


def caught_as(fault: Fault, sample: Any) -> tuple[Any, Any, str]:
    """What the handler must have a method for, and the two items that `catch` then gives."""
    if isinstance(fault, Raised):
        return fault.value, fault.value, _RAISED
    return sample, fault.message, _FAILED


def catch(invoke: Callable[[Any, Any], Any], body: Any, handler: Any, sample: Any) -> Any:
    """For metered code. `invoke` makes an invocation within the run's limits."""
    try:
        return list_of(invoke(body, _BODY_ACCEPTOR), RETURNED)
    except SYMPTOMS as error:
        if caught := _caught(error, handler, sample):
            return caught
        raise


def catch_entry(this: Any, body: Any, handler: Any, sample: Any) -> Any:
    """For other compiled code. It calls the body itself, since a raise pays for every frame."""
    _call = body, _BODY_ACCEPTOR, _BODY_SITE  # For `stack` to read, as in a trampoline.
    is_object = isinstance(body, visitor)
    try:
        result = body._visit0(_BODY_ACCEPTOR) if is_object else finish(_call)
    except SYMPTOMS as error:
        if caught := _caught(error, handler, sample):
            return caught
        raise
    returned = Cons()
    returned.head, returned.tail = result, _TAILS[RETURNED]
    return returned


def _caught(error: Exception, handler: Any, sample: Any) -> Cons | None:
    """What `catch` gives for an error, or None if the handler has only the root's method for it."""
    is_raised = isinstance(error, Raised)
    offered = error.args[0] if is_raised else sample
    # This comes before the diagnosis, which reads the whole traceback. An error that passes
    # through many attempts would otherwise take quadratic time.
    table = handler._methods if isinstance(handler, visitor) else visitor._methods
    if table is not None and table[type(offered)] is return_acceptor:
        return None
    caught = Cons()
    if is_raised:
        caught.head, caught.tail = offered, _TAILS[_RAISED]
    elif fault := _fault_behind(error):
        caught.head, caught.tail = fault.message, _TAILS[_FAILED]
    else:
        return None
    return caught


def _fault_behind(error: Exception) -> Fault | None:
    if isinstance(error, Fault):
        return error
    diagnosis = diagnose(error, with_calls=False)
    return diagnosis[0] if diagnosis else None
