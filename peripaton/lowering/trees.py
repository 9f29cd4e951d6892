"""Walks over expressions, and short ways to build them.

Every variable of a linked program has a name of its own (see `program`). So a substitution never
captures, and the free variables of an expression are those that it mentions and does not bind.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice

from peripaton.syntax import (
    AnonymousVisitor,
    Binary,
    Binding,
    Expr,
    ExtraInvocation,
    Function,
    Gensym,
    If,
    Let,
    ListLiteral,
    Literal,
    Logical,
    Method,
    Negative,
    Not,
    Select,
    This,
)
from visicalc.syntax import Acceptor, Creation, Invocation, Name, Variable

_SMALL = 30
"""How many nodes may be copied or moved at once. A bound is what keeps inlining linear."""


def invoke(visitor: Expr, acceptor: Expr, extras: Sequence[Expr] = ()) -> Expr:
    if extras:
        return ExtraInvocation(visitor, acceptor, tuple(extras))
    return Invocation(visitor, acceptor)


def new(cls: str, arguments: Iterable[Expr] = ()) -> Creation[Expr]:
    return Creation(Name(cls), tuple(arguments))


def variables(names: Iterable[str]) -> list[Expr]:
    return [Variable(name) for name in names]


def let(bindings: Iterable[tuple[str, Expr]], body: Expr) -> Expr:
    named = tuple(Binding(Name(name), value) for name, value in bindings)
    return Let(named, body) if named else body


def with_body(method: Method, body: Expr) -> Method:
    return Method(method.accepts, body, method.alias, method.extras, span=method.span)


def parts(expr: Expr) -> Sequence[Expr]:
    """The subexpressions, in the order of the text."""
    match expr:
        case Variable():
            return ()
        case Invocation():
            return expr.visitor, expr.acceptor
        case Creation():
            return expr.arguments
        case ExtraInvocation():
            return expr.visitor, expr.acceptor, *expr.extras
        case Select():
            return (expr.target,)
        case Literal() | Gensym() | Acceptor() | This():
            return ()
        case Binary() | Logical():
            return expr.left, expr.right
        case Let():
            return *[binding.value for binding in expr.bindings], expr.body
        case If():
            return expr.condition, expr.consequent, expr.alternative
        case Function():
            return (expr.body,)
        case AnonymousVisitor():
            return [method.body for method in expr.methods]
        case ListLiteral():
            return expr.items
        case Not() | Negative():
            return (expr.operand,)


def with_parts(expr: Expr, given: Sequence[Expr]) -> Expr:
    """`expr` with other subexpressions."""
    if not given:
        return expr
    span = expr.span
    match expr:
        case Invocation():
            return Invocation(given[0], given[1], span=span)
        case Creation():
            return Creation(expr.class_name, tuple(given), span=span)
        case ExtraInvocation():
            return ExtraInvocation(given[0], given[1], tuple(given[2:]), span=span)
        case Select():
            return Select(given[0], expr.field, span=span)
        case Binary():
            return Binary(expr.operator, given[0], given[1], span=span)
        case Logical():
            return Logical(expr.operator, given[0], given[1], span=span)
        case Let():
            bindings = map(Binding, [binding.name for binding in expr.bindings], given)
            return Let(tuple(bindings), given[-1], span=span)
        case If():
            return If(given[0], given[1], given[2], span=span)
        case Function():
            return Function(expr.parameter, expr.extras, given[0], span=span)
        case AnonymousVisitor():
            return AnonymousVisitor(tuple(map(with_body, expr.methods, given)), span=span)
        case ListLiteral():
            return ListLiteral(tuple(given), span=span)
        case Not() | Negative():
            return type(expr)(given[0], span=span)
        case Variable() | Literal() | Gensym() | Acceptor() | This():
            return expr


def walk(*exprs: Expr) -> Iterator[Expr]:
    """Every node, each before its parts. Keeps its own stack."""
    pending = list(reversed(exprs))
    while pending:
        yield (expr := pending.pop())
        pending += reversed(parts(expr))


def rewrite(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """Applies `change` to every node, from the leaves up."""
    return change(with_parts(expr, [rewrite(part, change) for part in parts(expr)]))


def substitute(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    return rewrite(expr, lambda e: values.get(e.name, e) if isinstance(e, Variable) else e)


def mentioned(*exprs: Expr) -> list[str]:
    """The variable at each use, in the order of the text."""
    return [expr.name for expr in walk(*exprs) if isinstance(expr, Variable)]


def is_small(expr: Expr) -> bool:
    return next(islice(walk(expr), _SMALL, None), None) is None
