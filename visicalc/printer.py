"""Syntax trees to text, laid out as in the paper. Parsing the text gives the same tree."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, Generic, TypeVar

from visicalc.limits import deep_syntax
from visicalc.syntax import (
    Acceptor,
    ClassDeclaration,
    Core,
    Creation,
    Expr,
    Invocation,
    Method,
    Program,
    Variable,
)

E = TypeVar("E")
M = TypeVar("M", bound=Method[Any])


class Printer(ABC, Generic[E, M]):
    """Writes classes and the calculus's four forms. A subclass adds cases in `expression`."""

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self.write = self._pieces.append

    def text(self) -> str:
        return "".join(self._pieces)

    @abstractmethod
    def expression(self, expr: E) -> None: ...

    def core(self, expr: Core[E]) -> None:
        match expr:
            case Variable(name):
                self.write(name)
            case Acceptor():
                self.write("acceptor")
            case Invocation(visitor, acceptor):
                self.write("(")
                self.operand(visitor)
                self.write(" ")
                self.operand(acceptor)
                self.write(")")
            case Creation(name, arguments):
                self.write(f"new {name.text}[")
                self.separated(arguments)
                self.write("]")

    def operand(self, expr: E) -> None:
        """Writes a part of an invocation."""
        self.expression(expr)

    def separated(self, exprs: Iterable[E]) -> None:
        for index, expr in enumerate(exprs):
            self.write(", " if index else "")
            self.expression(expr)

    def method_head(self, method: M) -> str:
        return method.accepts.text

    def method(self, method: M) -> None:
        self.write(f"({self.method_head(method)} -> ")
        self.expression(method.body)
        self.write(")")

    def class_declaration(self, declaration: ClassDeclaration[M]) -> None:
        self.write(f"{declaration.name.text} : {declaration.parent.text} {{")
        for field in declaration.fields:
            self.write(f"\n  {field.text};")
        for method in declaration.methods:
            self.write("\n  ")
            self.method(method)
        self.write("\n}\n" if declaration.fields or declaration.methods else "}\n")


class VisiCalcPrinter(Printer[Expr, Method[Expr]]):
    def expression(self, expr: Expr) -> None:
        self.core(expr)


def print_expression(expr: Expr) -> str:
    printer = VisiCalcPrinter()
    with deep_syntax(expr.span):
        printer.expression(expr)
    return printer.text()


def print_program(program: Program) -> str:
    printer = VisiCalcPrinter()
    with deep_syntax(program.span):
        for declaration in program.classes:
            printer.class_declaration(declaration)
        printer.write("\n" if program.classes else "")
        printer.expression(program.main)
    return printer.text() + "\n"
