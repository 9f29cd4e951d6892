"""Which classes and constants a piece of code can reach, going by the names that it mentions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from peripaton.frontend.syntax import AnonymousVisitor, Expr, Function
from peripaton.frontend.walk import parts, walk
from peripaton.lowering.effects import is_inert
from peripaton.lowering.program import Kind, Program
from visicalc.syntax import Creation, Variable


def names_in(*exprs: Expr) -> Iterator[str]:
    """The names of the variables and classes that the expressions mention."""
    for expr in walk(*exprs):
        match expr:
            case Variable(name):
                yield name
            case Creation(name):
                yield name.text
            case AnonymousVisitor(methods):
                yield from [method.accepts.text for method in methods]
            case _:
                pass


def reach(program: Program, names: Iterable[str], reached: set[str]) -> set[str]:
    """Adds `names` to `reached`, with all that their declarations mention."""
    pending = list(names)
    while pending:
        if (name := pending.pop()) in reached:
            continue
        reached.add(name)
        if name in program.constants:
            pending += names_in(program.constants[name])
        elif (cls := program.classes.get(name)) and cls.parent:
            pending += [cls.parent.name, *cls.methods]
            pending += names_in(*[method.body for method in cls.methods.values()])
    return reached


def find_maybe_unset(program: Program) -> None:
    """Fills `maybe_unset` with each constant that its own or an earlier definition could read."""
    reached: set[str] = set()
    read: set[str] = set()
    for name, value in program.constants.items():
        if is_inert(program, value):
            read.update(_read_at_once(value))
        else:
            reach(program, names_in(value), reached)
        if name in reached or name in read:
            program.maybe_unset.add(name)


def _read_at_once(value: Expr) -> Iterator[str]:
    pending = [value]
    while pending:
        expr = pending.pop()
        if isinstance(expr, Variable):
            yield expr.name
        elif not isinstance(expr, Function | AnonymousVisitor):
            pending += parts(expr)


def prune(program: Program) -> set[str]:
    """Drops declarations that are unwanted, unused and without effect. Gives the names in use."""
    roots = [name for name, value in program.constants.items() if not is_inert(program, value)]
    roots += [*program.wanted, *(names_in(program.main) if program.main else ())]
    used = reach(program, roots, set())
    program.constants = {name: e for name, e in program.constants.items() if name in used}
    program.classes = {
        name: cls
        for name, cls in program.classes.items()
        if name in used or cls.kind in (Kind.BUILT_IN, Kind.SUPPORT)
    }
    return used
