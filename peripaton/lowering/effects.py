"""What evaluating an expression may do, which decides whether it can be moved or dropped."""

from __future__ import annotations

from enum import IntEnum

from peripaton.frontend.syntax import (
    AnonymousVisitor,
    Binary,
    Expr,
    ExtraInvocation,
    Function,
    Gensym,
    If,
    Let,
    ListLiteral,
    Literal,
    Logical,
    Negative,
    Not,
    PatternLet,
    Select,
    This,
)
from peripaton.frontend.walk import parts
from peripaton.lowering.program import Program
from visicalc.syntax import Acceptor, Creation, Invocation, Variable

_TOTAL_PRIMITIVES = frozenset({"className", "fieldNames", "identity", "parts", "show"})


class Effect(IntEnum):
    NONE = 0
    FAILURE = 1
    """Terminates and changes nothing, but may raise a run-time error."""
    ANY = 2


def effect_of(program: Program, *exprs: Expr) -> Effect:
    """The strongest effect that evaluating the expressions may have.

    It gives `ANY` at the first invocation or `let` without looking inside. That keeps a pass
    linear even though it asks at every such node.
    """
    effect, pending = Effect.NONE, list(exprs)
    while pending:
        match expr := pending.pop():
            case Variable(name):
                may_fail = name in program.maybe_unset
            case Creation() | ListLiteral() | Literal() | Acceptor() | This():
                may_fail = False
            case Function() | AnonymousVisitor():
                continue
            case Select():
                may_fail = program.evident_owner(expr) is None
            case Binary() | Logical() | Not() | Negative() | If():
                may_fail = True
            case Invocation(Variable(name)) if program.primitives.get(name) in _TOTAL_PRIMITIVES:
                may_fail = False
            case Invocation() | ExtraInvocation() | Gensym() | Let() | PatternLet():
                return Effect.ANY
        effect = Effect.FAILURE if may_fail else effect
        pending += parts(expr)
    return effect


def is_inert(program: Program, expr: Expr) -> bool:
    return effect_of(program, expr) is Effect.NONE


def may_swap(first: Effect, second: Effect) -> bool:
    """Whether two evaluations may change places. If both fail, the other error is then reported."""
    return Effect.NONE in (first, second) or Effect.ANY not in (first, second)
