"""Reasons to think that a failure is in code that the values we see never reach.

The flow ignores most conditions: in `if (length list) > 0 then list.head else 0`, it lets an empty
list get to `list.head`. A warning must mean a real mistake, so such a failure is passed over.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TypeGuard

from peripaton.analysis.flow.catalogue import Catalogue, Repertoire, is_private
from peripaton.analysis.flow.cloning import is_of_a_container
from peripaton.analysis.flow.contexts import Activation, Bindings, FlowSite, Guard, arguments_of
from peripaton.analysis.flow.graph import UNSEEN, Atom
from peripaton.analysis.flow.operators import truths
from peripaton.analysis.flow.solving import Flow
from peripaton.analysis.outcomes import Failure, classes_among
from peripaton.frontend.modules import (
    CONS,
    PRIMITIVE,
    VISITOR,
    AnonymousClass,
    CheckedModule,
    Class,
    Constant,
)
from peripaton.frontend.syntax import (
    Binary,
    Expr,
    ExtraInvocation,
    Literal,
    Logical,
    Not,
    Select,
    This,
)
from peripaton.frontend.walk import parts, walk
from visicalc.syntax import Acceptor, Invocation, Variable

_MOST_GUARDS = 50
_MOST_NODES = 200
_MOST_CALLERS_BACK = 3
_SIEVES = ("filter", "partition", "find", "takeWhile", "dropWhile")


def is_credible(catalogue: Catalogue, site: FlowSite, failure: Failure) -> bool:
    is_mixed = UNSEEN in failure.atoms
    classes = classes_among(failure.atoms)
    is_supposed = classes and all(each.made_from and not each.is_widened for each in failure.atoms)
    could_be_added = failure.code != "wrong-operand" and not failure.is_miscounted
    if is_supposed and could_be_added and _are_open_bases(catalogue, classes):
        return False
    if isinstance(site.expr, Select) and failure.code == "unknown-field":
        if is_supposed and _is_left_to_a_subclass(catalogue, site.expr, classes):
            return False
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
        _is_an_equality(expr)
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
    """Whether they are empty public classes, which are there for unseen code to extend."""
    return all(
        cls.parent is VISITOR
        and not (cls.own_fields or is_private(cls.name))
        and catalogue.module_of(cls)
        for cls in classes
    )


def _is_left_to_a_subclass(catalogue: Catalogue, select: Select, classes: Sequence[Class]) -> bool:
    """Whether it is `this.x` in an abstract class, some descendant of which has the field."""
    return isinstance(select.target, This) and any(
        select.field.text in each.own_fields for cls in classes for each in catalogue.subtree(cls)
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


def _data_in(exprs: Iterable[Expr], module: CheckedModule) -> set[Constant]:
    """The constants that they use, apart from functions."""
    constants = map(module.constant_at, islice(walk(*exprs), _MOST_NODES))
    return {
        each
        for each in constants
        if each and each.cls is not PRIMITIVE and not isinstance(each.cls, AnonymousClass)
    }


def is_tested(site: FlowSite, culprits: Sequence[Expr], back: int = _MOST_CALLERS_BACK) -> bool:
    """Whether a condition that we cannot read looks at the culprits, here or in every caller."""
    activation = site.bindings.activation
    names = variables_in(culprits, activation)
    conditions = [each.condition for each in open_guards(site.bindings)]
    if names & variables_in(conditions, activation):
        return True
    if _data_in(conditions, activation.module) & _data_in(culprits, activation.module):
        return True
    callers = outside_callers(activation)
    return bool(names and back and callers) and all(
        is_tested(caller, arguments_of(caller), back - 1) for caller in callers
    )


def _is_tested_whole(site: FlowSite, target: Expr) -> bool:
    """Whether a condition round a place looks at the whole of a value, or at a tag in it."""
    path, module = _path(target), site.bindings.activation.module
    return any(_looks_at_whole(each.condition, path, module) for each in open_guards(site.bindings))


def _looks_at_whole(condition: Expr, path: list[str], module: CheckedModule) -> bool:
    tags = [condition]
    wholes: list[Expr] = []
    for expr in islice(walk(condition), _MOST_NODES):
        if isinstance(expr, Invocation | ExtraInvocation):
            # `isEmpty` and its like cannot tell one record from another.
            callee = module.constant_at(expr.visitor)
            wholes += () if callee and is_of_a_container(callee) else parts(expr)[1:]
        elif isinstance(expr, Logical | Not) or _is_an_equality(expr):
            tags += parts(expr)
    wholes += [*tags, *[each.target for each in tags if isinstance(each, Select)]]
    return any(tested and path[: len(tested)] == tested for tested in map(_path, wholes))


def _is_an_equality(expr: Expr) -> TypeGuard[Binary]:
    return isinstance(expr, Binary) and expr.operator in ("=", "!=")


def sifted_values(flow: Flow) -> set[Atom]:
    """The items that `filter` or its like may drop for their class. The flow keeps them all."""
    sifted: set[Atom] = set()
    for site in flow.invocations:
        if len(site.operands) != 3 or not any(map(_sifts, site.operands[0].atoms)):
            continue
        tests = classes_among(site.operands[2].atoms)
        if any(_tells_classes_apart(flow.catalogue.repertoire(cls)) for cls in tests):
            cells = list(site.operands[1].atoms)
            seen = set(cells)
            for cell in cells:
                if cell.cls is CONS:
                    sifted |= cell.fields["head"].atoms
                    cells += cell.fields["tail"].atoms - seen
                    seen |= cell.fields["tail"].atoms
    return sifted


def _sifts(visitor: Atom) -> bool:
    cls = visitor.cls
    return isinstance(cls, AnonymousClass) and cls.held_by in _SIEVES and is_of_a_container(cls)


def _tells_classes_apart(test: Repertoire) -> bool:
    if not (body := test.only):
        return True
    name = body.method.alias.text if body.method.alias else "acceptor"
    return _looks_at_whole(body.method.body, [name], body.module)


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
