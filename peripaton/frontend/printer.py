"""Peripaton syntax trees to text that parses back to the same tree."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum

from peripaton.frontend.syntax import (
    COMPARISONS,
    AnonymousVisitor,
    Binary,
    Binding,
    Expr,
    ExtraInvocation,
    Function,
    Gensym,
    If,
    Import,
    Item,
    Let,
    ListLiteral,
    Literal,
    Logical,
    Method,
    Negative,
    Not,
    PatternLet,
    Program,
    Select,
    This,
)
from peripaton.runtime.printing import show_value
from peripaton.runtime.values import literal_value
from visicalc.limits import deep_syntax
from visicalc.printer import Printer
from visicalc.syntax import ClassDeclaration, Name


class Level(IntEnum):
    """How tightly a form binds, loosest first."""

    OPEN = 0
    OR = 1
    AND = 2
    NOT = 3
    COMPARISON = 4
    SUM = 5
    PRODUCT = 6
    SIGNED = 7
    ATOM = 8


def level_of(expr: Expr) -> Level:
    match expr:
        case If() | Function():
            return Level.OPEN
        case Logical(operator):
            return Level.OR if operator == "or" else Level.AND
        case Not():
            return Level.NOT
        case Binary(operator) if operator in COMPARISONS:
            return Level.COMPARISON
        case Binary(operator):
            return Level.SUM if operator in "+-" else Level.PRODUCT
        case Negative():
            return Level.SIGNED
        case _:
            return Level.ATOM


def operand_levels(expr: Binary | Logical) -> tuple[Level, Level]:
    """The loosest forms that may stand bare on the left and on the right."""
    level = level_of(expr)
    return Level(level + (level == Level.COMPARISON)), Level(level + 1)


def starts_with_minus(expr: Expr) -> bool:
    while isinstance(expr, Binary | Logical) and level_of(expr.left) >= operand_levels(expr)[0]:
        expr = expr.left
    return isinstance(expr, Negative)


def extras_text(extras: Sequence[Name]) -> str:
    return f" <{', '.join(extra.text for extra in extras)}>" if extras else ""


class PeripatonPrinter(Printer[Expr, Method]):
    def expression(self, expr: Expr) -> None:
        match expr:
            case ExtraInvocation(visitor, acceptor, extras):
                for index, part in enumerate((visitor, acceptor, *extras)):
                    self.write(("(", " ", " <", ", ")[min(index, 3)])
                    self.operand(part)
                self.write(">)")
            case This():
                self.write("this")
            case Gensym():
                self.write("gensym")
            case Literal(value):
                self.write(show_value(literal_value(value)))
            case ListLiteral(items):
                self.write("[")
                self.separated(items)
                self.write("]")
            case Let(bindings, body):
                for index, binding in enumerate(bindings):
                    self.write(f"{', ' if index else 'let '}{binding.name.text} = ")
                    self.expression(binding.value)
                self.write(" in ")
                self.expression(body)
                self.write(" end")
            case PatternLet(pattern, value, body):
                cls = pattern.class_name.text if pattern.class_name else ""
                self.write(f"let {cls}[{', '.join(name.text for name in pattern.names)}] = ")
                self.expression(value)
                self.write(" in ")
                self.expression(body)
                self.write(" end")
            case Select(target, field):
                self._at_least(Level.ATOM, target)
                self.write(f".{field.text}")
            case If() | Function():
                self.expression(self._all_but_last(expr))
            case Binary(operator, left, right) | Logical(operator, left, right):
                left_level, right_level = operand_levels(expr)
                self._at_least(left_level, left)
                self.write(f" {operator} ")
                self._at_least(right_level, right)
            case Not(operand):
                self.write("not ")
                self._at_least(Level.NOT, operand)
            case Negative(operand):
                self.write("-")
                self._at_least(Level.SIGNED, operand)
            case AnonymousVisitor(methods):
                self.write("visitor {")
                for method in methods:
                    self.write(" ")
                    self.method(method)
                self.write(" }" if methods else "}")
            case _:
                self.core(expr)

    def operand(self, expr: Expr) -> None:
        while isinstance(expr, If | Function):
            expr = self._all_but_last(expr)
        self._at_least(Level.ATOM if starts_with_minus(expr) else Level.SUM, expr)

    def method_head(self, method: Method) -> str:
        alias = f" {method.alias.text}" if method.alias else ""
        return method.accepts.text + alias + extras_text(method.extras)

    def item(self, item: Item) -> None:
        match item:
            case Import(module, alias):
                self.write(f"import {module.text}{f' as {alias.text}' if alias else ''}\n")
            case ClassDeclaration():
                self.class_declaration(item)
            case Binding(name, value):
                self.write(f"def {name.text} = ")
                self.expression(value)
                self.write("\n")

    def program(self, program: Program) -> None:
        for item in program.items:
            self.item(item)
        if program.main:
            self.write("\n" if program.items else "")
            # A leading minus would be read as a subtraction from the definition before it.
            guarded = bool(program.items) and starts_with_minus(program.main)
            self._at_least(Level.ATOM if guarded else Level.OPEN, program.main)
            self.write("\n")

    def _all_but_last(self, expr: If | Function) -> Expr:
        """Writes an `if` or `fn` up to its last part, and returns that part."""
        if isinstance(expr, Function):
            self.write(f"fn {expr.parameter.text}{extras_text(expr.extras)} -> ")
            return expr.body
        self.write("if ")
        self.expression(expr.condition)
        self.write(" then ")
        self.expression(expr.consequent)
        self.write(" else ")
        return expr.alternative

    def _at_least(self, level: Level, expr: Expr) -> None:
        bare = level_of(expr) >= level
        self.write("" if bare else "(")
        self.expression(expr)
        self.write("" if bare else ")")


def print_expression(expr: Expr) -> str:
    printer = PeripatonPrinter()
    with deep_syntax(expr.span):
        printer.expression(expr)
    return printer.text()


def print_program(program: Program) -> str:
    printer = PeripatonPrinter()
    with deep_syntax(program.span):
        printer.program(program)
    return printer.text()
