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

from peripaton.runtime.failures import SYMPTOMS, diagnose
from peripaton.runtime.values import Fault, Raised, Unit, list_of
from translators.python.runtime import declared_methods, lineage, visitor
from visicalc.dispatch import find_method

RETURNED = "returned"


def raise_value(value: Any) -> None:
    raise Raised(value)


def caught_as(fault: Fault, sample: Any) -> tuple[Any, Any, str]:
    """What the handler must have a method for, and the two items that `catch` then gives."""
    if isinstance(fault, Raised):
        return fault.value, fault.value, "raised"
    return sample, fault.message, "failed"


def catch(invoke: Callable[[Any, Any], Any], body: Any, handler: Any, sample: Any) -> Any:
    """For compiled code. `invoke` makes an invocation within the run's limits."""
    try:
        return list_of(invoke(body, Unit()), RETURNED)
    except SYMPTOMS as error:
        if not (fault := _fault_behind(error)):
            raise
        offered, outcome, how = caught_as(fault, sample)
        if not _has_method(handler, offered):
            raise
    return list_of(outcome, how)


def _fault_behind(error: Exception) -> Fault | None:
    if isinstance(error, Fault):
        return error
    diagnosis = diagnose(error, with_calls=False)
    return diagnosis[0] if diagnosis else None


def _has_method(handler: Any, value: Any) -> bool:
    """Whether dispatch finds any method but the root's."""
    if isinstance(handler, visitor) and handler._methods is None:
        return True
    owner, _ = find_method(lineage(type(handler)), lineage(type(value)), declared_methods)
    return owner is not visitor
