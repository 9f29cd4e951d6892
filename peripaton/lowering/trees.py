"""Short ways to build expressions, and to substitute in them.

Every variable of a linked program has a unique name (see `program`). So a substitution never
captures, and the free variables of an expression are those that it mentions and does not bind.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from peripaton.frontend.syntax import (
    Binding,
    Expr,
    ExtraInvocation,
    Let,
)
from peripaton.frontend.walk import rewrite, walk
from visicalc.syntax import Creation, Invocation, Name, Variable

_SMALL = 30
"""The most nodes that an inlined expression may have. The bound keeps inlining linear."""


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


def substitute(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    return rewrite(expr, lambda e: values.get(e.name, e) if isinstance(e, Variable) else e)


def mentioned(*exprs: Expr) -> list[str]:
    """The names of the variables used, in the order of the text, once for each use."""
    return [expr.name for expr in walk(*exprs) if isinstance(expr, Variable)]


def is_small(expr: Expr) -> bool:
    return next(islice(walk(expr), _SMALL, None), None) is None
