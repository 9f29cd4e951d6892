"""A module's interface: Peripaton text with all that an importer can see, and no method bodies.

It is cached with the module's code, so that compiling a program never parses its libraries.
"""

from __future__ import annotations

from dataclasses import replace

from peripaton.frontend.printer import print_program
from peripaton.frontend.syntax import (
    AnonymousVisitor,
    Binding,
    Expr,
    Function,
    Import,
    Item,
    Literal,
    Method,
    Program,
    Select,
)
from visicalc.syntax import ClassDeclaration, Creation, Variable

_OMITTED = Literal(0)


def interface(program: Program) -> str:
    return print_program(Program(tuple(map(_item, program.items)), None))


def _item(item: Item) -> Item:
    match item:
        case Import():
            return item
        case ClassDeclaration():
            return replace(item, methods=_heads(item.methods))
        case Binding(name, value):
            return Binding(name, _shape(value))


def _heads(methods: tuple[Method, ...]) -> tuple[Method, ...]:
    return tuple(Method(each.accepts, _OMITTED, None, each.extras) for each in methods)


def _shape(value: Expr) -> Expr:
    """An expression that shows as much of its class as `value` does."""
    match value:
        case Creation(name, arguments):
            return Creation(name, (_OMITTED,) * len(arguments))
        case AnonymousVisitor(methods):
            return AnonymousVisitor(_heads(methods))
        case Function(parameter, extras):
            return Function(parameter, extras, _OMITTED)
        case Variable() | Select(Variable()):
            return value
        case _:
            return _OMITTED
