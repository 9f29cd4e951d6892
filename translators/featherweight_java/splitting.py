"""Splits expressions that are too large for javac or the JVM.

javac recurses over an expression, a method has at most 64 KB of code, and a class at most 65,535
constants. So a subexpression that is too deep or too large becomes a method of a helper class:

    new S(new S(...this.n...))   ->   new S(new Parts().part1(this, acceptor))

The call stands where the subexpression stood, so the order of evaluation is kept.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from translators.featherweight_java.syntax import (
    OBJECT,
    THIS,
    Cast,
    ClassDeclaration,
    Expr,
    FieldAccess,
    Method,
    MethodCall,
    Program,
    Typed,
)
from translators.featherweight_java.translation import VISITOR
from visicalc.limits import deep_syntax
from visicalc.syntax import Creation, Name, Variable

_TALLEST = 24
_METHOD_NODES = 400
"""A node takes at most 16 bytes of code, and HotSpot compiles no method over 8,000 bytes."""
_CLASS_NODES = 2000
"""A node takes at most 8 constants."""

_SELF = "self"


class _Piece(NamedTuple):
    expr: Expr
    nodes: int = 1
    height: int = 1


def split_program(program: Program, fresh_class: Callable[[str], str]) -> Program:
    """A translated program with helper classes added, which have Java's default constructor."""
    splitter = _Splitter(fresh_class)
    with deep_syntax(program.span):
        classes = [splitter.class_declaration(declaration) for declaration in program.classes]
        main = splitter.expression(program.main, ()).expr if program.main else None
    for name, methods in splitter.helpers:
        classes.append(ClassDeclaration(name, Name(OBJECT), (), (), tuple(methods)))
    return Program(tuple(classes), main)


class _Splitter:
    def __init__(self, fresh_class: Callable[[str], str]) -> None:
        self.helpers: list[tuple[Name, list[Method]]] = []
        self._fresh_class = fresh_class
        self._room = 0
        """How many more nodes fit in the last helper class."""

    def class_declaration(self, declaration: ClassDeclaration) -> ClassDeclaration:
        methods, nodes = [], 0
        for method in declaration.methods:
            scope = (Typed(declaration.name, Name(THIS)), *method.parameters)
            body = self.expression(method.body, scope)
            nodes += body.nodes
            if nodes > _CLASS_NODES:
                body = self._moved_out(body, scope)
            methods.append(replace(method, body=body.expr))
        return replace(declaration, methods=tuple(methods))

    def expression(self, expr: Expr, scope: tuple[Typed, ...]) -> _Piece:
        match expr:
            # The translation reads only fields of `this` (rule 40), and emits no cast.
            case Variable() | FieldAccess() | Cast():
                return _Piece(expr)
            case Creation(_, arguments):
                parts = [self.expression(argument, scope) for argument in arguments]
            case MethodCall(receiver, _, arguments):
                parts = [self.expression(part, scope) for part in (receiver, *arguments)]
        nodes = 1 + sum(part.nodes for part in parts)
        # Moving out the largest parts first takes the fewest helper methods.
        for index in sorted(range(len(parts)), key=lambda index: -parts[index].nodes):
            part = parts[index]
            if part.height >= _TALLEST or (nodes > _METHOD_NODES and part.nodes > 1):
                parts[index] = self._moved_out(part, scope)
                nodes -= part.nodes - 1
        exprs = tuple(part.expr for part in parts)
        if isinstance(expr, MethodCall):
            expr = MethodCall(exprs[0], expr.method, exprs[1:])
        else:
            expr = Creation(expr.class_name, exprs)
        return _Piece(expr, nodes, 1 + max((part.height for part in parts), default=0))

    def _moved_out(self, piece: _Piece, scope: tuple[Typed, ...]) -> _Piece:
        if self._room < piece.nodes:
            self.helpers.append((Name(self._fresh_class("Parts")), []))
            self._room = _CLASS_NODES
        self._room -= piece.nodes
        helper, methods = self.helpers[-1]
        name = Name(f"part{len(methods) + 1}")
        parameters = tuple(
            replace(each, name=Name(_SELF)) if each.name.text == THIS else each for each in scope
        )
        methods.append(Method(VISITOR, name, parameters, _with_self(piece.expr)))
        arguments = tuple(Variable(each.name.text) for each in scope)
        return _Piece(MethodCall(Creation(helper, ()), name, arguments))


def _with_self(expr: Expr) -> Expr:
    """Renames `this`, which the helper method receives as a parameter."""
    match expr:
        case Variable(name):
            return Variable(_SELF) if name == THIS else expr
        case FieldAccess(receiver, field):
            return FieldAccess(_with_self(receiver), field)
        case Creation(class_name, arguments):
            return Creation(class_name, tuple(map(_with_self, arguments)))
        case Cast(target, operand):
            return Cast(target, _with_self(operand))
        case MethodCall(receiver, method, arguments):
            return MethodCall(_with_self(receiver), method, tuple(map(_with_self, arguments)))
