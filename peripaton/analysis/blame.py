"""Traces a failure back to the invocation that causes it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from peripaton.analysis.doubts import is_tested, open_guards, variables_in
from peripaton.analysis.flow.contexts import (
    Activation,
    Callback,
    FlowSite,
    arguments_of,
    by_expression,
)
from peripaton.analysis.flow.graph import UNSEEN
from peripaton.analysis.flow.solving import Flow
from peripaton.analysis.outcomes import Failure, classes_among
from peripaton.frontend.syntax import Select
from peripaton.stdlib_files import is_standard
from visicalc.syntax import Variable

_MOST_CALLS_PER_FAILURE = 200


class Blame:
    def __init__(self, flow: Flow) -> None:
        self._flow = flow

    @cached_property
    def _invocations(self) -> dict[int, list[FlowSite]]:
        return by_expression(self._flow.invocations)

    def callers(self, failures: dict[FlowSite, Failure]) -> Iterator[tuple[FlowSite, FlowSite]]:
        """The nearest invocations that lead to a failure in all their contexts, each with one."""
        causes: dict[FlowSite, FlowSite] = {}
        pending = [
            (caller, site)
            for site, failure in failures.items()
            if UNSEEN not in failure.atoms and not any(open_guards(site.bindings))
            for caller in _sure_callers(_origin(site, failure))
        ]
        counts: dict[int, int] = {}
        for caller, cause in pending:
            if caller in causes or len(causes) > _MOST_CALLS_PER_FAILURE * len(failures):
                continue
            causes[caller] = cause
            count = counts[id(caller.expr)] = counts.get(id(caller.expr), 0) + 1
            contexts = self._invocations[id(caller.expr)]
            if count == len(contexts) and self._is_to_blame(contexts, cause, failures[cause]):
                yield caller, cause
            elif not any(open_guards(caller.bindings)):
                pending += [(each, cause) for each in _sure_callers(caller.bindings.activation)]

    def _is_to_blame(self, contexts: list[FlowSite], cause: FlowSite, failure: Failure) -> bool:
        caller = contexts[0]
        module = caller.bindings.activation.module
        named = [each for each in arguments_of(caller) if isinstance(each, Variable | Select)]
        if module not in self._flow.catalogue.checked or is_tested(caller, named):
            return False
        if failure.code == "falls-through" or not any(each.result.atoms for each in contexts):
            return True
        # The library may still give a value, as `map` does for an empty list.
        inside = cause.bindings.activation.module
        return inside is not module and is_standard(inside.source) and not failure.is_near_miss


def _sure_callers(activation: Activation) -> list[FlowSite]:
    """Where several visitors can be invoked, this one may be there only by our imprecision."""
    callers = [
        each for each in activation.callers if len(classes_among(each.operands[0].atoms)) == 1
    ]
    return [each.outer if isinstance(each, Callback) else each for each in callers]


def _origin(site: FlowSite, failure: Failure) -> Activation:
    """The activation that was given the culprit: the site's own, or one that it is nested in."""
    activation = site.bindings.activation
    culprits = failure.culprits if failure.code == "wrong-operand" else failure.culprits[:1]
    names = variables_in(culprits, activation)
    visitor = activation.clone.visitor
    while names and visitor.birthplace and names <= visitor.held.keys():
        activation = visitor.birthplace.activation
        visitor = activation.clone.visitor
    return activation
