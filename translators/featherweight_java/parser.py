"""Text to Featherweight Java syntax trees. The grammar is in grammar.lark.

People who write FJ know Java, so most mistakes are Java that FJ lacks. We name these as such.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, ClassVar

from translators.featherweight_java.syntax import (
    JAVA_KEYWORDS,
    THIS,
    Assignment,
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
from visicalc.diagnostics import Diagnostic, StaticError
from visicalc.lalr.driver import Parser, beside
from visicalc.lalr.mistakes import Mistake
from visicalc.lalr.scanner import END, Token
from visicalc.source import Source, Span
from visicalc.syntax import Creation, Name, Variable


class Builder:
    """One method for each rule of the grammar."""

    def program(self, *items: Any) -> Program:
        *classes, main = items
        source = main.span.source
        return Program(tuple(classes), main, span=Span(source, 0, len(source.text)))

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

    def cast(self, target: Expr, operand: Expr) -> Expr:
        if isinstance(target, Variable) and target.name != THIS:
            message = "a cast is not part of this Featherweight Java"
            hint = "give the field or method the class that you need, or dispatch with a method"
            raise StaticError(Diagnostic(message, target.span, hint))
        message = "expected `.` or the end of the expression, but found another expression"
        raise StaticError(Diagnostic(message, operand.span))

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

    def explain(self, mistake: Mistake) -> Diagnostic:
        token, general = mistake.token, super().explain(mistake)
        if mistake.unclosed_comment:
            return general
        if token.type == END and mistake.opener is None and "`class`" in mistake.expected:
            fault = "has no main expression" if mistake.previous else "is empty"
            hint = "a program is classes and then one expression, such as `new Object()`"
            return Diagnostic(f"the program {fault}", token.span, hint)
        if construct := _java_construct(mistake):
            what, advice = construct
            return Diagnostic(f"{what} is Java, not Featherweight Java", token.span, advice)
        return general._replace(hint=_form_expected(mistake) or general.hint)


_ONLY_OBJECTS = "every value is an object, made with `new`"
_ONLY_RETURN = "a method's body is one `return`; to make a choice, override a method"
_CONSTRUCTOR_FORM = "a constructor's body is `super(field, ...);` and then `this.field = field;`"
_MEMBER_FORMS = "a member is a field, the constructor, or a method with a body"

_JAVA_CONSTRUCTS = [
    ("public private protected static final abstract", "the modifier `{}`", "leave it out"),
    ("native synchronized transient volatile strictfp", "the modifier `{}`", "leave it out"),
    ("boolean byte char short int long float double void", "the type `{}`", _ONLY_OBJECTS),
    ("null true false", "`{}`", _ONLY_OBJECTS),
    ("0 1 2 3 4 5 6 7 8 9", "a number", _ONLY_OBJECTS),
    ('"', "a string", _ONLY_OBJECTS),
    ("[", "an array", _ONLY_OBJECTS),
    ("if else switch for while do try throw assert instanceof ?", "`{}`", _ONLY_RETURN),
    ("interface implements enum", "`{}`", "there are only classes, each with one parent"),
    ("import package throws", "`{}`", "leave it out"),
    ("@", "an annotation", "leave it out"),
    ("<", "`<`, for generics or comparison,", None),
    ("+ - * / % ! & | ^ ~ >", "the operator `{}`", "the only operations are `.` and `new`"),
]
_CONSTRUCT_BY_TOKEN = {
    text: (what.format(text), advice)
    for texts, what, advice in _JAVA_CONSTRUCTS
    for text in texts.split()
}


def _java_construct(mistake: Mistake) -> tuple[str, str | None] | None:
    """What the refused token would have been in Java, if anything, and what to do instead."""
    token, previous = mistake.token, mistake.previous
    names_a_member = previous and previous.text == "." and token.text in JAVA_KEYWORDS
    if names_a_member:
        return None
    if token.text == "super" and mistake.expects_expression:
        return "`super` in an expression", "give the parent's method a second name, and call that"
    if token.text == "=":
        if token.span.source.text.startswith("==", token.span.start):
            return "the operator `==`", _ONLY_RETURN
        return "this assignment", "a field is set once, by the constructor"
    if token.text == "class" and mistake.opener and previous and previous.text in "{;":
        return "a nested class", None
    return _CONSTRUCT_BY_TOKEN.get(token.text)


def _form_expected(mistake: Mistake) -> str | None:
    """Where FJ is stricter than Java, the one form that it allows."""
    expected, token = mistake.expected, mistake.token
    if "`extends`" in expected:
        return "every class names its parent; write `extends Object`"
    if "`return`" in expected:
        return _ONLY_RETURN
    if "`super`" in expected and token.type != END:
        return _CONSTRUCTOR_FORM
    if expected == {"`{`"} and token.text == ";":
        return _MEMBER_FORMS
    if token.text == "(" and "`.`" in expected:
        return "a call names its receiver, as in `this.method()`"
    return None


_PARSER = FeatherweightParser()


def parse(source: Source | str) -> Program:
    """The syntax tree of an FJ program. Raises `StaticError` at the first syntax error."""
    return _PARSER.parse(Source(source) if isinstance(source, str) else source)
