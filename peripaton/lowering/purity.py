"""Whether a program can be lowered all the way to VisiCalc, and will then print the same."""

from __future__ import annotations

from typing import Any

from peripaton.engines import start_engine
from peripaton.frontend.modules import CheckedModule
from peripaton.frontend.syntax import Binary, Expr, Gensym, If, Literal, Logical, Negative, Not
from peripaton.lowering.program import Program
from peripaton.runtime.values import Cons, Nil, Unit, is_anonymous
from visicalc.diagnostics import Diagnostic, LimitError, RunError, StaticError
from visicalc.diagnostics.wording import quoted
from visicalc.limits import Limits
from visicalc.syntax import Variable

TRIAL = Limits(max_steps=1_000_000, max_depth=100_000)

_HOSTED = {bool: "a `Bool`", int: "a number", float: "a number", str: "a string"}


def obstacles(program: Program) -> list[tuple[Expr, str, str]]:
    """Each construct that VisiCalc cannot express, with its name and what to write instead."""
    return [(expr, *found) for expr in program.nodes() if (found := _obstacle(program, expr))]


def _obstacle(program: Program, expr: Expr) -> tuple[str, str] | None:
    as_classes = "make such values of classes, as in `Zero : visitor {}  Next : visitor { n; }`"
    match expr:
        case Gensym():
            return "`gensym`", "use numerals for names, and pass the next free one along"
        case If():
            return "`if`", "choose by dispatch, as in `(visitor { (Yes -> a) (No -> b) } answer)`"
        case Literal(value):
            return _HOSTED[type(value)], as_classes
        case Binary(operator) | Logical(operator):
            return f"the operator `{operator}`", as_classes
        case Not():
            return "the operator `not`", as_classes
        case Negative():
            return "the operator `-`", as_classes
        case Variable(name) if name in program.primitives:
            what = f"the primitive {quoted(program.primitives[name])}"
            return what, "a VisiCalc program has no input or output but its result"
        case _:
            return None


def refusal(program: Program, found: list[tuple[Expr, str, str]]) -> StaticError:
    """The error for the first obstacle, preferring one in the user's own file."""
    own = program.span.source
    expr, what, advice = min(
        found, key=lambda o: (o[0].span.source is not own, o[0].span.source.name, o[0].span.start)
    )
    if expr.span.source is not own:
        advice = f"{own.name} uses this code, through an import"
    hint = f"{advice}; `--to python` takes any program"
    return StaticError(Diagnostic(f"{what} cannot be lowered to VisiCalc", expr.span, hint))


def prints_as_visicalc(module: CheckedModule) -> bool | None:
    """Whether a pure program's result is free of lists and anonymous visitors, and is not `Unit`.

    Peripaton prints those in a notation that VisiCalc lacks. A pure program has no effects, so it
    is safe to run it and look at the result. None means that it ran for too long to tell.
    """
    try:
        result = start_engine(TRIAL).run_module(module)
    except RunError:
        return True
    except LimitError:
        return None
    seen, pending = set(), [result]
    while pending:
        value: Any = pending.pop()
        if isinstance(value, Cons | Nil) or is_anonymous(value):
            return False
        if id(value) not in seen:
            seen.add(id(value))
            pending += [getattr(value, slot) for slot in value.__slots__]
    return not isinstance(result, Unit)
