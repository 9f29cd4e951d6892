"""Removes constants, which VisiCalc lacks, and still evaluates each just once and in order.

A small constant that has no effect is inlined at each use. The others become a `let` around the
main expression. That is not enough if a method reads one of them, or if one may be read before it
is set. Then they form a linked list, the "chain", which every invocation passes on as one more
extra, and reading a constant is a look-up in that chain.
"""

from __future__ import annotations

from functools import partial

from peripaton.frontend.syntax import Expr, ExtraInvocation, Method
from peripaton.frontend.walk import parts, rewrite
from peripaton.lowering.effects import is_inert
from peripaton.lowering.program import Class, Program, capitalised, spelling
from peripaton.lowering.trees import invoke, is_small, let, mentioned, new, substitute
from visicalc.syntax import ROOT, Creation, Invocation, Name, Variable


def inline_constants(program: Program, *, only_visitors: bool) -> None:
    """With `only_visitors`, inlines only primitives and creations that have no arguments."""
    inlined: dict[str, Expr] = {}
    for name, value in program.constants.items():
        value = substitute(value, inlined)
        if name in program.maybe_unset or not (is_inert(program, value) and is_small(value)):
            continue
        if not only_visitors or _is_plain_visitor(program, value):
            inlined[name] = value
    if inlined:
        program.constants = {n: e for n, e in program.constants.items() if n not in inlined}
        program.transform(lambda body: substitute(body, inlined))


def _is_plain_visitor(program: Program, value: Expr) -> bool:
    if isinstance(value, Variable):
        return value.name in program.primitives
    return isinstance(value, Creation) and not value.arguments


def remove_constants(program: Program) -> None:
    bodies = [method.body for cls in program.classes.values() for method in cls.methods.values()]
    if program.maybe_unset.intersection(program.constants) or any(
        name in program.constants for name in mentioned(*bodies)
    ):
        _pass_constants_along(program)
    else:
        assert program.main
        program.main = let(program.constants.items(), program.main)
    program.constants = {}


def _pass_constants_along(program: Program) -> None:
    classes = list(program.classes.values())
    keys = {name: program.add_class(f"Read{capitalised(name)}") for name in program.constants}

    def with_chain(chain: str, expr: Expr) -> Expr:
        match expr:
            case Variable(name) if name in keys:
                return invoke(Variable(chain), new(keys[name].name))
            case Invocation() | ExtraInvocation():
                return invoke(expr.visitor, expr.acceptor, [*parts(expr)[2:], Variable(chain)])
            case _:
                return expr

    for cls in classes:
        for accepted, method in cls.methods.items():
            chain = program.fresh("constants")
            body = rewrite(method.body, partial(with_chain, chain))
            extras = (*method.extras, Name(chain))
            cls.methods[accepted] = Method(method.accepts, body, method.alias, extras)

    message = "a constant is read before it is set"
    empty = program.helper("NoConstants", lambda _, key: program.failure("NotSet", message, key))
    chain = program.fresh("constants")
    links: list[tuple[str, Expr]] = [(chain, empty)]
    for name, value in program.constants.items():
        arguments = [rewrite(value, partial(with_chain, chain)), Variable(chain)]
        chain = program.fresh("constants")
        links.append((chain, new(_link_class(program, name, keys[name]).name, arguments)))
    assert program.main
    program.main = let(links, rewrite(program.main, partial(with_chain, chain)))


def _link_class(program: Program, constant: str, key: Class) -> Class:
    """A link of the chain: answers `key` with its value, and passes other keys down the chain."""
    value, earlier = program.fresh(spelling(constant)), program.fresh("earlier")
    cls = program.add_class(f"Define{capitalised(constant)}", [value, earlier], after=key)
    program.add_method(cls, key.name, lambda _: Variable(value))
    program.add_method(cls, ROOT, lambda other: invoke(Variable(earlier), other))
    return cls
