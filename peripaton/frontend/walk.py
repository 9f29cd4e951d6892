"""Generic walks over expressions. A pass that treats most nodes alike is built on these."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from peripaton.frontend.syntax import (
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
    PatternLet,
    Select,
    This,
)
from visicalc.syntax import Acceptor, Creation, Invocation, Variable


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
        case PatternLet():
            return expr.value, expr.body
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
        case PatternLet():
            return PatternLet(
                expr.pattern, given[0], given[1], in_method_head=expr.in_method_head, span=span
            )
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
