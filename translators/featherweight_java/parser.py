"""Text to Featherweight Java syntax trees. The grammar is in grammar.lark."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, ClassVar

from translators.featherweight_java.syntax import (
    JAVA_KEYWORDS,
    THIS,
    Assignment,
    Cast,
    ClassDeclaration,
    Constructor,
    Expr,
    FieldAccess,
    Method,
    MethodCall,
    Program,
    SuperCall,
    Typed,
)
from translators.featherweight_java.syntax_errors import FeatherweightLandmarks, explain_mistake
from visicalc.diagnostics import Diagnostic, StaticError
from visicalc.lalr.driver import Parsed, Parser, beside
from visicalc.lalr.mistakes import Mistake
from visicalc.lalr.scanner import Token
from visicalc.source import Source, Span
from visicalc.syntax import Creation, Name, Variable


class Builder:
    """One method for each rule of the grammar."""

    def program(self, *items: Any) -> Program:
        classes = tuple(each for each in items if isinstance(each, ClassDeclaration))
        main = items[-1] if len(items) > len(classes) else None
        source = items[0].span.source
        return Program(classes, main, span=Span(source, 0, len(source.text)))

    def class_declaration(self, name: Name, parent: Name, *members: Any) -> ClassDeclaration:
        fields = tuple(each for each in members if isinstance(each, Typed))
        constructors = tuple(each for each in members if isinstance(each, Constructor))
        methods = tuple(each for each in members if isinstance(each, Method))
        return ClassDeclaration(name, parent, fields, constructors, methods, span=name.span)

    def typed(self, class_name: Name, name: Name) -> Typed:
        return Typed(class_name, name, span=class_name.span.to(name.span))

    def constructor(
        self, name: Name, parameters: tuple[Typed, ...], *statements: SuperCall | Assignment
    ) -> Constructor:
        return Constructor(name, parameters, statements, span=name.span)

    def super_call(self, *parts: Any) -> SuperCall:
        keyword, _, arguments, closing, _ = parts
        return SuperCall(arguments, span=keyword.span.to(closing.span))

    def assignment(self, *parts: Any) -> Assignment:
        this, _, field, _, value, _ = parts
        return Assignment(field, value, span=this.span.to(value.span))

    def method(self, head: Typed, parameters: tuple[Typed, ...], body: Expr) -> Method:
        return Method(head.type, head.name, parameters, body, span=head.span)

    def variable(self, name: Token) -> Variable:
        return Variable(name.text, span=name.span)

    def creation(self, *parts: Any) -> Expr:
        new, name, _, arguments, closing = parts
        return Creation(name, arguments, span=new.span.to(closing.span))

    def field_access(self, receiver: Expr, field: Name) -> Expr:
        return FieldAccess(receiver, field, span=receiver.span.to(field.span))

    def method_call(self, *parts: Any) -> Expr:
        receiver, _, method, _, arguments, closing = parts
        return MethodCall(receiver, method, arguments, span=receiver.span.to(closing.span))

    def group(self, opening: Token, inner: Expr, closing: Token) -> Expr:
        return replace(inner, span=opening.span.to(closing.span))

    def cast(self, opening: Token, target: Expr, closing: Token, operand: Expr) -> Expr:
        if not isinstance(target, Variable) or target.name == THIS or "(" in target.span.text:
            message = "expected `.` or the end of the expression, but found another expression"
            hint = "a cast has only the name of a class in its parentheses, as in `(A) e`"
            raise StaticError(Diagnostic(message, operand.span, hint, code="syntax"))
        name, start = Name(target.name, span=target.span), opening.span
        return Cast(name, operand, start.to(closing.span), span=start.to(operand.span))

    def name(self, name: Token) -> Name:
        return Name(name.text, span=name.span)

    def arguments(self, *items: Any) -> tuple[Any, ...]:
        return items

    names = parameters = arguments


class FeatherweightParser(Parser[Program]):
    grammar_files = (beside(__file__, "grammar.lark"),)
    builder = Builder
    reserved = JAVA_KEYWORDS
    brackets: ClassVar[dict[str, str]] = {"(": ")", "{": "}"}
    expression_starts = frozenset({"a name", "`(`", "`new`", "`this`"})
    landmarks = FeatherweightLandmarks()

    def explain(self, mistake: Mistake) -> Diagnostic:
        return explain_mistake(mistake)


_PARSER = FeatherweightParser()


def parse(source: Source | str) -> Program:
    """The syntax tree of an FJ program. Raises `StaticError` with its syntax errors."""
    return _PARSER.parse(Source(source) if isinstance(source, str) else source)


def parse_partly(source: Source) -> Parsed[Program]:
    """The classes that parse, with the errors of those that do not."""
    return _PARSER.parse_partly(source, stand_in_main="new Object()")
