"""Turns a pattern into field references, after a dispatch that checks the value's class.

    let Pair[a, b] = e in body end

becomes

    IsPair : visitor { (Pair -> acceptor) (visitor -> ...an error...) }
    let whole = (new IsPair[] e), a = whole.left, b = whole.right in body end

A list pattern does so for each `Cons`, and then for the `Nil`.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from peripaton.frontend.syntax import Expr, Select
from peripaton.lowering.program import Class, Kind, Program, capitalised, spelling
from peripaton.lowering.trees import invoke, new
from visicalc.diagnostics.wording import quoted
from visicalc.syntax import ROOT, Name, Variable

Bindings = list[tuple[str, Expr]]


def class_bindings(program: Program, cls: Class, names: Sequence[str], value: Expr) -> Bindings:
    """Binds `names` to the fields of `value`, which is sure to be of the class `cls`."""
    whole = program.fresh("whole")
    program.known_classes[whole] = cls
    fields = zip(names, cls.layout, strict=True)
    return [(whole, value), *[(name, Select(Variable(whole), Name(f))) for name, f in fields]]


def list_bindings(program: Program, names: Sequence[str], value: Expr) -> Bindings:
    cons, nil = (program.classes[program.built_in[name]] for name in ("Cons", "Nil"))
    bindings: Bindings = []
    for name in names:
        rest = program.fresh("rest")
        bindings += class_bindings(program, cons, [name, rest], checked(program, cons, value))
        value = Variable(rest)
    return [*bindings, (program.fresh("_"), checked(program, nil, value))]


def checked(program: Program, cls: Class, value: Expr) -> Expr:
    """An expression that gives `value` if it is of the class `cls`, and otherwise fails."""
    if cls.parent is None:
        return value
    if cls not in program.class_checks:
        check = program.add_class(f"Is{capitalised(cls.name)}", kind=Kind.DECLARED)
        program.class_checks[cls] = check
        program.add_method(check, cls.name, lambda acceptor: acceptor)
    return invoke(new(program.class_checks[cls].name), value)


def add_failures(program: Program) -> None:
    """Completes the checks. How a program can fail is known only once it has all been read."""
    for cls, check in program.class_checks.items():
        if check.name in program.classes:
            message = f"the value does not fit a pattern: expected a {quoted(spelling(cls.name))}"
            program.add_method(check, ROOT, partial(program.failure, "DoesNotFit", message))
