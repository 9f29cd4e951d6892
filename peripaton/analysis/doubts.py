"""Reasons to think that a failure is in code that the values we see never reach.

The flow ignores most conditions: in `if (length list) > 0 then list.head else 0`, it lets an empty
list get to `list.head`. A warning must mean a real mistake, so such a failure is passed over.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from peripaton.analysis.flow.catalogue import Catalogue, is_private
from peripaton.analysis.flow.cloning import is_of_a_container
from peripaton.analysis.flow.contexts import Activation, Bindings, FlowSite, Guard, arguments_of
from peripaton.analysis.flow.graph import UNSEEN
from peripaton.analysis.flow.operators import truths
from peripaton.analysis.outcomes import Failure, classes_among
from peripaton.frontend.modules import VISITOR, Class
from peripaton.frontend.syntax import Binary, Expr, ExtraInvocation, Literal, Logical, Not, Select
from peripaton.frontend.walk import parts, walk
from visicalc.syntax import Acceptor, Invocation, Variable

_MOST_GUARDS = 50
_MOST_NODES = 200
_MOST_CALLERS_BACK = 3


def is_credible(catalogue: Catalogue, site: FlowSite, failure: Failure) -> bool:
    is_mixed = UNSEEN in failure.atoms
    classes = classes_among(failure.atoms)
    is_supposed = classes and all(each.made_from and not each.is_widened for each in failure.atoms)
    could_be_added = failure.code != "wrong-operand" and not failure.is_miscounted
    if is_supposed and could_be_added and _are_open_bases(catalogue, classes):
        return False
    if isinstance(site.expr, Select) and failure.code == "unknown-field":
        if is_undeclared(catalogue, site) or _reads_its_acceptor(catalogue, site):
            return True
        # Such a value as `[]`, `0` or `new None[]` often holds the place of a real one.
        is_a_placeholder = not any(len(cls.layout) for cls in classes)
        if is_mixed and (is_a_placeholder or failure.is_near_miss):
            return False
        if is_a_placeholder and failure.is_near_miss and is_conditional(site):
            return False
        if not (is_a_placeholder or failure.is_near_miss):
            return not (_has_its_class_tested(site, site.expr.target) or _is_a_mode(site, failure))
    elif failure.is_miscounted:
        if _fits_no_method(catalogue, site, failure):
            return True
        if failure.code == "falls-through":
            return False
    elif is_mixed:
        return False
    return not (is_tested(site, failure.culprits) or _is_a_mode(site, failure))


def _is_a_mode(site: FlowSite, failure: Failure) -> bool:
    """Whether a test such as `op = "join"` chooses the branch, and so what its variables hold."""
    if not variables_in(failure.culprits, site.bindings.activation):
        return False
    return any(
        isinstance(expr, Binary)
        and expr.operator in ("=", "!=")
        and isinstance(expr.left, Variable)
        and isinstance(expr.right, Literal)
        and isinstance(expr.right.value, str)
        for guard in open_guards(site.bindings)
        for expr in islice(walk(guard.condition), _MOST_NODES)
    )


def is_undeclared(catalogue: Catalogue, site: FlowSite) -> bool:
    """Whether it selects a field that no class has."""
    expr = site.expr
    return isinstance(expr, Select) and expr.field.text not in catalogue.families_with_field


def _are_open_bases(catalogue: Catalogue, classes: Sequence[Class]) -> bool:
    """Whether they are empty public classes, whose subclasses must all be in unseen code."""
    return all(
        cls.parent is VISITOR
        and not (cls.own_fields or cls in catalogue.children or is_private(cls.name))
        and catalogue.module_of(cls)
        for cls in classes
    )


def _reads_its_acceptor(catalogue: Catalogue, site: FlowSite) -> bool:
    """Whether it selects from the acceptor of a method for a class with no subclasses."""
    activation = site.bindings.activation
    return (
        activation.body is not None
        and activation.body.accepted not in catalogue.children
        and site.operands[0] is activation.parameters[0]
    )


def _fits_no_method(catalogue: Catalogue, site: FlowSite, failure: Failure) -> bool:
    """Whether the visitor is spelt out, and takes these extras for no acceptor at all."""
    return not variables_in(failure.culprits[:1], site.bindings.activation) and not any(
        body.count == len(site.operands) - 2
        for cls in classes_among(failure.atoms)
        for body in catalogue.repertoire(cls).bodies.values()
    )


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


def _is_tested_whole(site: FlowSite, target: Expr) -> bool:
    """Whether a condition round a place looks at the whole of a value, or at a tag in it."""
    path = _path(target)
    for guard in open_guards(site.bindings):
        tags = [guard.condition]
        wholes: list[Expr] = []
        for expr in islice(walk(guard.condition), _MOST_NODES):
            if isinstance(expr, Invocation | ExtraInvocation):
                # `isEmpty` and its like cannot tell one record from another.
                callee = site.bindings.activation.module.constant_at(expr.visitor)
                wholes += () if callee and is_of_a_container(callee) else parts(expr)[1:]
            elif isinstance(expr, Logical | Not) or (
                isinstance(expr, Binary) and expr.operator in ("=", "!=")
            ):
                tags += parts(expr)
        wholes += [*tags, *[each.target for each in tags if isinstance(each, Select)]]
        if any(tested and path[: len(tested)] == tested for tested in map(_path, wholes)):
            return True
    return False


def _has_its_class_tested(site: FlowSite, target: Expr) -> bool:
    """Stricter than `is_tested`: `if x.size > 0` says nothing of the class of `x`."""
    if not _path(target):
        return is_tested(site, [target], back=0)
    callers = outside_callers(site.bindings.activation)
    return _is_tested_whole(site, target) or (
        bool(callers)
        and all(any(_is_tested_whole(each, a) for a in arguments_of(each)) for each in callers)
    )


def _path(expr: Expr) -> list[str]:
    """The names in `a.b.c`. Any other kind of expression has none."""
    fields = []
    while isinstance(expr, Select):
        fields.append(expr.field.text)
        expr = expr.target
    if isinstance(expr, Variable | Acceptor):
        return [expr.name if isinstance(expr, Variable) else "acceptor", *reversed(fields)]
    return []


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
