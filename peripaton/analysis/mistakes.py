"""`unknown-field`, `wrong-extras`, `wrong-operand` and `falls-through`: operations that fail.

An expression that fails in every context is reported where it stands. One that fails in only some,
or that stands in an import, is reported at the invocation that makes it fail.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from peripaton.analysis.alarms import Alarm
from peripaton.analysis.blame import Blame
from peripaton.analysis.doubts import is_conditional, is_credible, is_undeclared
from peripaton.analysis.flow.contexts import Callback, FlowSite, by_expression
from peripaton.analysis.flow.solving import Flow
from peripaton.analysis.messages import describe, inside
from peripaton.analysis.outcomes import (
    Failure,
    Judge,
    Outcome,
    Passes,
    judge_condition,
    judge_demand,
    judge_invocation,
    judge_operation,
    judge_selection,
)


class Mistakes:
    def __init__(self, flow: Flow) -> None:
        self._flow, self._catalogue = flow, flow.catalogue
        self._blame = Blame(flow)

    def __iter__(self) -> Iterator[Alarm]:
        flow, catalogue = self._flow, self._catalogue
        kinds: list[tuple[Judge, Sequence[FlowSite]]] = [
            (partial(judge_selection, flow), flow.selections),
            (judge_demand, [each for each in flow.demands if not each.is_of_an_answer]),
            (judge_demand, [each for each in flow.demands if each.is_of_an_answer]),
            (judge_condition, flow.conditions),
            (judge_operation, flow.operations),
            (partial(judge_invocation, catalogue), flow.invocations),
            (partial(judge_invocation, catalogue), flow.callbacks),
        ]
        for judge, sites in kinds:
            failing = {id(site.expr) for site in sites if type(judge(site)) is Failure}
            suspects = [site for site in sites if id(site.expr) in failing] if failing else []
            for contexts in by_expression(suspects).values():
                yield from self._alarms({site: judge(site) for site in contexts})

    def _alarms(self, outcomes: dict[FlowSite, Outcome]) -> Iterator[Alarm]:
        """For one expression, given its outcome in each context."""
        catalogue = self._catalogue
        failures = {site: each for site, each in outcomes.items() if isinstance(each, Failure)}
        credible = {
            s: failure for s, failure in failures.items() if is_credible(catalogue, s, failure)
        }
        if not credible:
            return
        site = next(iter(credible))
        is_here = (
            site.bindings.activation.module in catalogue.checked
            and Passes.SURELY not in outcomes.values()
            and len({failure.code for failure in failures.values()}) == 1
        )
        serves_others = Passes.IF_UNSEEN in outcomes.values() and not is_undeclared(catalogue, site)
        blamed = list(self._blame.callers(credible)) if serves_others or not is_here else []
        for caller, cause in blamed:
            yield inside(caller, describe(catalogue, credible[cause], [cause]), cause)
        # Unseen callers may take this branch with other classes, and the seen ones never take it.
        is_spared = (
            serves_others and credible[site].code == "wrong-operand" and is_conditional(site, 0)
        )
        if is_here and not (blamed or is_spared):
            alarm = describe(catalogue, credible[site], list(failures))
            yield inside(site, alarm, site) if isinstance(site, Callback) else alarm
