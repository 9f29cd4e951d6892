"""A module's interface: Peripaton text with all that an importer needs, and few method bodies.

It is cached with the module's code, so that compiling a program need not parse its libraries.
"""

from __future__ import annotations

from dataclasses import replace

from peripaton.compiler.forms import Forms
from peripaton.frontend.modules import AnonymousClass, CheckedModule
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
from visicalc.syntax import ClassDeclaration, Creation, Invocation, Variable

_OMITTED = Invocation(Literal(0), Literal(0))
"""Stands for the body of a method. It is an invocation, so it is never inlined."""


def interface(module: CheckedModule) -> str:
    """Constants that may be inlined come first, whole and at the offsets that they really have."""
    forms, text = Forms(module), module.source.text
    pieces, end, whole = [], 0, set()
    for constant, definition in zip(module.constants, module.syntax.definitions, strict=True):
        cls = constant.cls
        if isinstance(cls, AnonymousClass) and (forms.is_small(cls) or forms.is_small_loop(cls)):
            pieces += [" " * (definition.span.start - end)]
            pieces += [text[definition.span.start : (end := definition.span.end)]]
            whole.add(id(definition))
    rest = [_item(item) for item in module.syntax.items if id(item) not in whole]
    return "".join([*pieces, "\n", print_program(Program(tuple(rest), None))])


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
            return Creation(name, (Literal(0),) * len(arguments))
        case AnonymousVisitor(methods):
            return AnonymousVisitor(_heads(methods))
        case Function(parameter, extras):
            return Function(parameter, extras, _OMITTED)
        case Variable() | Select(Variable()):
            return value
        case _:
            return Literal(0)
