"""Reasons to think that a failure is in code that the values we see never reach.

The flow ignores most conditions: in `if (length list) > 0 then list.head else 0`, it lets an empty
list get to `list.head`. A warning must mean a real mistake, so such a failure is passed over.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from peripaton.analysis.flow.contexts import Activation, Bindings, FlowSite, Guard
from peripaton.analysis.flow.operators import truths
from peripaton.frontend.syntax import Expr, ExtraInvocation
from peripaton.frontend.walk import walk
from visicalc.syntax import Acceptor, Invocation, Variable

_MOST_GUARDS = 50
_MOST_NODES = 200
_MOST_CALLERS_BACK = 3


def open_guards(bindings: Bindings) -> Iterator[Guard]:
    """The conditions round a place that may go either way, for reasons that the flow ignores."""
    guard = bindings.guard
    for _ in range(_MOST_GUARDS):
        if guard is None:
            return
        if not guard.is_understood and len(truths(guard.slot.atoms)) == 2:
            yield guard
        guard = guard.outer


def variables_in(exprs: Iterable[Expr], activation: Activation) -> set[str]:
    """The local variables that they use. The acceptor goes by all its names."""
    names = set()
    for expr in islice(walk(*exprs), _MOST_NODES):
        if isinstance(expr, Variable) and not activation.module.constant_at(expr):
            names.add(expr.name)
        elif isinstance(expr, Acceptor):
            names.add("acceptor")
    alias = activation.body.method.alias if activation.body else None
    if alias and names & (both := {"acceptor", alias.text}):
        names |= both
    return names


def is_tested(site: FlowSite, culprits: Sequence[Expr], back: int = _MOST_CALLERS_BACK) -> bool:
    """Whether a condition that we cannot read looks at the culprits, here or in every caller."""
    activation = site.bindings.activation
    names = variables_in(culprits, activation)
    if not names:
        return False
    if names & variables_in([each.condition for each in open_guards(site.bindings)], activation):
        return True
    callers = outside_callers(activation)
    return bool(back and callers) and all(
        is_tested(caller, arguments_of(caller), back - 1) for caller in callers
    )


def is_conditional(site: FlowSite, back: int = _MOST_CALLERS_BACK) -> bool:
    """Whether any condition that we cannot read comes first, here or in every caller."""
    if any(open_guards(site.bindings)):
        return True
    callers = outside_callers(site.bindings.activation)
    return bool(back and callers) and all(is_conditional(each, back - 1) for each in callers)


def outside_callers(activation: Activation) -> list[FlowSite]:
    """A few of the invocations that reach a method, leaving out its own."""
    others = (each for each in activation.callers if each.bindings.activation is not activation)
    return list(islice(others, 10))


def arguments_of(site: FlowSite) -> Sequence[Expr]:
    expr = site.expr
    assert isinstance(expr, Invocation | ExtraInvocation)
    return (expr.acceptor, *expr.extras) if isinstance(expr, ExtraInvocation) else (expr.acceptor,)
