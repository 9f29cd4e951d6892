"""`unknown-field`, `wrong-extras`, `wrong-operand` and `falls-through`: operations that fail.

An expression that fails in every context is reported where it stands. One that fails in only some,
or that stands in an import, is reported at the invocation that makes it fail.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from peripaton.analysis.alarms import Alarm
from peripaton.analysis.doubts import is_conditional, is_tested, open_guards, variables_in
from peripaton.analysis.flow.catalogue import is_private
from peripaton.analysis.flow.contexts import Activation, FlowSite
from peripaton.analysis.flow.graph import UNSEEN
from peripaton.analysis.flow.solving import Flow
from peripaton.analysis.outcomes import (
    Failure,
    Judge,
    Outcome,
    Passes,
    classes_among,
    describe,
    judge_condition,
    judge_invocation,
    judge_operation,
    judge_selection,
)
from peripaton.frontend.modules import VISITOR, Class
from peripaton.frontend.syntax import Expr, ExtraInvocation, Literal, Select
from peripaton.stdlib_files import is_standard
from visicalc.diagnostics import Related
from visicalc.syntax import Acceptor, Invocation, Variable

_MOST_CALLS_TRACED = 2000


def by_expression(sites: Sequence[FlowSite]) -> dict[int, list[FlowSite]]:
    groups: dict[int, list[FlowSite]] = {}
    for site in sites:
        groups.setdefault(id(site.expr), []).append(site)
    return groups


class Mistakes:
    def __init__(self, flow: Flow) -> None:
        self._flow, self._catalogue = flow, flow.catalogue

    def __iter__(self) -> Iterator[Alarm]:
        flow = self._flow
        kinds: list[tuple[Judge, list[FlowSite]]] = [
            (judge_selection, flow.selections),
            (judge_condition, flow.conditions),
            (judge_operation, flow.operations),
            (partial(judge_invocation, self._catalogue), flow.invocations),
        ]
        for judge, sites in kinds:
            failing = {id(site.expr) for site in sites if isinstance(judge(site), Failure)}
            suspects = [site for site in sites if id(site.expr) in failing] if failing else []
            for contexts in by_expression(suspects).values():
                yield from self._alarms(judge, {site: judge(site) for site in contexts})

    def _alarms(self, judge: Judge, outcomes: dict[FlowSite, Outcome]) -> Iterator[Alarm]:
        """For one expression, given its outcome in each context."""
        failures = {site: each for site, each in outcomes.items() if isinstance(each, Failure)}
        codes = {failure.code for failure in failures.values()}
        credible = {site: each for site, each in failures.items() if self._is_credible(site, each)}
        if not credible:
            return
        site, failure = next(iter(credible.items()))
        always_fails = Passes.SURELY not in outcomes.values() and len(codes) == 1
        is_here = always_fails and site.bindings.activation.module in self._catalogue.checked
        may_serve_others = Passes.IF_UNSEEN in outcomes.values() and not self._is_undeclared(site)
        traced = []
        if may_serve_others or not is_here:
            traced = list(self._at_callers(judge, credible))
            yield from traced
        if is_here and not traced:
            yield describe(self._catalogue, judge, failure.code, list(failures))

    # Is it real?

    def _is_credible(self, site: FlowSite, failure: Failure) -> bool:
        classes = classes_among(failure.atoms)
        is_mixed = UNSEEN in failure.atoms
        if isinstance(site.expr, Select) and failure.code == "unknown-field":
            if all(atom.made_from for atom in failure.atoms) and all(map(self._is_open, classes)):
                return False
            if self._is_undeclared(site) or self._is_own_acceptor(site, site.expr.target):
                return True
            if self._has_a_relative_with_the_field(site, classes):
                is_a_placeholder = not any(len(cls.layout) for cls in classes)
                if is_mixed or (is_a_placeholder and is_conditional(site)):
                    return False
            elif is_mixed and not any(len(cls.layout) for cls in classes):
                return False
        elif failure.code == "wrong-extras":
            if site.operands[0].is_fixed and site.operands[0].atoms and self._is_named(site):
                return True
        elif is_mixed:
            return False
        return not is_tested(site, failure.culprits)

    def _is_named(self, site: FlowSite) -> bool:
        """Whether no method of the visitor takes these extras, whatever the acceptor."""
        assert isinstance(site.expr, Invocation | ExtraInvocation)
        given = len(site.operands) - 2
        return not variables_in([site.expr.visitor], site.bindings.activation) and not any(
            body.count == given
            for cls in classes_among(site.operands[0].atoms)
            for body in self._catalogue.repertoire(cls).bodies.values()
        )

    def _is_open(self, cls: Class) -> bool:
        """Whether a class is an empty base, whose subclasses must all be in unseen code."""
        is_bare = (
            cls.parent is VISITOR and not cls.own_fields and cls not in self._catalogue.children
        )
        return is_bare and not is_private(cls.name) and self._catalogue.module_of(cls) is not None

    def _is_undeclared(self, site: FlowSite) -> bool:
        """Whether it selects a field that no class has."""
        expr = site.expr
        return (
            isinstance(expr, Select) and expr.field.text not in self._catalogue.families_with_field
        )

    def _is_own_acceptor(self, site: FlowSite, target: Expr) -> bool:
        """Whether it is the acceptor of a method for a class with no subclasses."""
        body = site.bindings.activation.body
        return (
            isinstance(target, Variable | Acceptor)
            and body is not None
            and body.accepted not in self._catalogue.children
            and site.operands[0] is site.bindings.activation.parameters[0]
        )

    def _has_a_relative_with_the_field(self, site: FlowSite, classes: Sequence[Class]) -> bool:
        """As `Nil` has in `Cons`. Such a selection is usually guarded by a test of the class."""
        if not isinstance(site.expr, Select):
            return False
        families = self._catalogue.families_with_field.get(site.expr.field.text, set())
        return any(self._catalogue.family(cls) in families for cls in classes)

    # Whose fault is it?

    @cached_property
    def _invocations(self) -> dict[int, list[FlowSite]]:
        return by_expression(self._flow.invocations)

    def _at_callers(self, judge: Judge, failures: dict[FlowSite, Failure]) -> Iterator[Alarm]:
        """Goes up from the failures to invocations that lead to one in all their contexts."""
        causes: dict[FlowSite, FlowSite] = {}
        """For each invocation that leads to a failure, where that is."""
        pending: list[tuple[FlowSite, FlowSite]] = []
        for site, failure in failures.items():
            if UNSEEN not in failure.atoms and not any(open_guards(site.bindings)):
                origin = _origin(site, failure)
                pending += [(caller, site) for caller in origin.callers]
        reported: set[int] = set()
        for caller, cause in pending:
            if caller in causes or len(causes) > _MOST_CALLS_TRACED * len(failures):
                continue
            causes[caller] = cause
            contexts = self._invocations.get(id(caller.expr), [])
            if self._is_to_blame(caller, contexts, causes):
                if id(caller.expr) not in reported:
                    reported.add(id(caller.expr))
                    yield self._moved(judge, failures[cause].code, cause, caller)
            elif not any(open_guards(caller.bindings)):
                pending += [(each, cause) for each in caller.bindings.activation.callers]

    def _is_to_blame(
        self, caller: FlowSite, contexts: list[FlowSite], causes: dict[FlowSite, FlowSite]
    ) -> bool:
        module, cause = caller.bindings.activation.module, causes[caller]
        if module not in self._catalogue.checked or not all(each in causes for each in contexts):
            return False
        if is_tested(caller, _operands_of(caller)):
            return False
        if not any(each.result.atoms for each in contexts):
            return True
        # The invocation may still give a value, as `map` does for an empty list.
        inside = cause.bindings.activation.module
        classes = classes_among(cause.operands[0].atoms)
        if self._has_a_relative_with_the_field(cause, classes):
            return False
        return (
            isinstance(cause.expr, Invocation | ExtraInvocation)
            and cause.result.atoms != (frozenset())
        ) or (inside is not module and is_standard(inside.source))

    def _moved(self, judge: Judge, code: str, cause: FlowSite, caller: FlowSite) -> Alarm:
        inner = describe(self._catalogue, judge, code, [cause]).diagnostic
        assert isinstance(caller.expr, Invocation | ExtraInvocation)
        visitor = caller.expr.visitor
        name = f"`{visitor.span.text}`" if isinstance(visitor, Variable) else "this invocation"
        related = [Related("it happens here", cause.expr.span), *inner.related]
        message = f"inside {name}, {inner.message}"
        return Alarm(inner._replace(message=message, place=caller.expr.span, related=related))


def _operands_of(site: FlowSite) -> list[Expr]:
    expr = site.expr
    assert isinstance(expr, Invocation | ExtraInvocation)
    extras = expr.extras if isinstance(expr, ExtraInvocation) else ()
    return [each for each in (expr.acceptor, *extras) if isinstance(each, Variable | Select)]


def _origin(site: FlowSite, failure: Failure) -> Activation:
    """The activation that was given the culprit: the site's own, or the one it captured it from."""
    activation = site.bindings.activation
    culprits = [each for each in failure.culprits if not isinstance(each, Literal)]
    names = variables_in(culprits[:1] if failure.code != "wrong-operand" else culprits, activation)
    visitor = activation.clone.visitor
    while names and visitor.birthplace and names <= visitor.held.keys():
        activation = visitor.birthplace.activation
        visitor = activation.clone.visitor
    return activation
