"""Featherweight Java's small-step semantics (Figure 2), by value and from left to right.

    fields-fj(C) = f...                       mbody(C, m) = (x..., e)
    -----------------------------  (28)       -------------------------------------------  (29)
    X<new C(v...).fi>  ->  X<vi>              X<new C(v...).m(w...)>
                                                ->  X<e[this, x... := new C(v...), w...]>

    X ::= <>  |  X.f  |  X.m(e...)  |  v.m(v..., X, e...)  |  new C(v..., X, e...)

As in `visicalc.semantics`, the search for the next redex goes on from the hole, and the context
is data, so depth is no limit. The limits count method calls, which are FJ's invocations.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from translators.featherweight_java.checker import CheckedProgram, check
from translators.featherweight_java.classes import Class, ClassTable
from translators.featherweight_java.parser import parse
from translators.featherweight_java.syntax import THIS, Expr, FieldAccess, MethodCall
from visicalc.limits import DEFAULT_LIMITS, Limits, deep_syntax
from visicalc.limits.budget import Budget, Call
from visicalc.source import Source
from visicalc.syntax import Creation, Variable


@dataclass(slots=True, eq=False)
class Value:
    """`new C(v...)`: a creation that is known to hold no redex."""

    cls: Class
    fields: Sequence[Value]


Compound: TypeAlias = FieldAccess["Term"] | MethodCall["Term"] | Creation["Term"]
Term: TypeAlias = Compound | Value
"""A closed expression."""


@dataclass(slots=True, eq=False)
class Context:
    """The innermost layer of X: `term`, with its first parts evaluated and the hole next."""

    term: Compound
    parts: tuple[Term, ...]
    evaluated: list[Value]
    outer: Context | None
    call: Call | None
    """The call whose method `term` came from."""


def parts(term: Compound) -> tuple[Term, ...]:
    """The subterms, in the order of evaluation."""
    match term:
        case MethodCall():
            return (term.receiver, *term.arguments)
        case FieldAccess():
            return (term.receiver,)
        case Creation():
            return term.arguments


def substitute(expr: Expr, values: Mapping[str, Value]) -> Term:
    match expr:
        case Variable():
            return values[expr.name]
        case MethodCall():
            arguments = tuple([substitute(each, values) for each in expr.arguments])
            receiver = substitute(expr.receiver, values)
            return MethodCall(receiver, expr.method, arguments, span=expr.span)
        case FieldAccess():
            return FieldAccess(substitute(expr.receiver, values), expr.field)
        case Creation():
            arguments = tuple([substitute(each, values) for each in expr.arguments])
            return Creation(expr.class_name, arguments)


def contract(table: ClassTable, term: Compound, values: Sequence[Value]) -> Term:
    """What `term` becomes once its parts are `values`. A creation is then a value already."""
    match term:
        case MethodCall():  # Rule 29
            method = table.method(values[0].cls, term.method.text)
            assert method is not None
            names = [THIS, *[parameter.name.text for parameter in method.parameters]]
            return substitute(method.body, dict(zip(names, values, strict=True)))
        case FieldAccess():  # Rule 28
            return values[0].fields[values[0].cls.positions[term.field.text]]
        case Creation():
            return Value(table.classes[term.class_name.text], values)


def _value_of(term: Term, table: ClassTable, budget: Budget) -> Value:
    context: Context | None = None
    call: Call | None = None
    while True:
        if not isinstance(term, Value):
            context = Context(term, parts(term), [], context, call)
        elif context is None:
            return term
        else:
            context.evaluated.append(term)
            call = context.call
        subterms, values = context.parts, context.evaluated
        while len(values) < len(subterms):
            term = subterms[len(values)]
            if not isinstance(term, Value):
                break
            values.append(term)
        else:
            redex, context = context.term, context.outer
            if isinstance(redex, MethodCall):
                call = budget.spend(redex.span, call, context.call if context else None)
            term = contract(table, redex, values)


def evaluate(program: CheckedProgram, limits: Limits = DEFAULT_LIMITS) -> Value:
    """The value of the main expression."""
    with deep_syntax(program.syntax.span):
        return _value_of(substitute(program.syntax.main, {}), program.table, Budget(limits))


def show_value(value: Value) -> str:
    """The expression that builds `value`. Keeps its own stack, so depth is no limit."""
    pieces = [f"new {value.cls.name}("]
    unfinished = [iter(value.fields)]
    while unfinished:
        if field := next(unfinished[-1], None):
            pieces.append(f"{', ' if pieces[-1] == ')' else ''}new {field.cls.name}(")
            unfinished.append(iter(field.fields))
        else:
            pieces.append(")")
            unfinished.pop()
    return "".join(pieces)


def run_source(source: Source | str, limits: Limits = DEFAULT_LIMITS) -> str:
    """What `run` prints for an FJ program."""
    return show_value(evaluate(check(parse(source)), limits))
