"""Text to VisiCalc syntax trees. The grammar is in grammar.lark."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, ClassVar, TypeVar

from visicalc.diagnostics import Diagnostic
from visicalc.lalr.driver import Parsed, Parser, beside
from visicalc.lalr.mistakes import Mistake
from visicalc.lalr.recovery import Landmarks, follows, in_first_column
from visicalc.lalr.scanner import END, STRAY, Token
from visicalc.source import Source, Span
from visicalc.syntax import (
    RESERVED,
    ROOT,
    Acceptor,
    ClassDeclaration,
    Creation,
    Invocation,
    Method,
    Name,
    Program,
    Variable,
)

E = TypeVar("E")


class Builder:
    """One method for each rule of the grammar."""

    def program(self, *items: Any) -> Any:
        *classes, main = items
        source = main.span.source
        return Program(tuple(classes), main, span=Span(source, 0, len(source.text)))

    def class_declaration(
        self, name: Name, _colon: Token, parent: Name, _opening: Token, *rest: Any
    ) -> ClassDeclaration[Any]:
        *members, closing = rest
        fields = tuple(member for member in members if isinstance(member, Name))
        methods = tuple(member for member in members if isinstance(member, Method))
        return ClassDeclaration(name, parent, fields, methods, span=name.span.to(closing.span))

    def method(self, *parts: Any) -> Method[Any]:
        opening, accepts, _arrow, body, closing = parts
        return Method(accepts, body, span=opening.span.to(closing.span))

    def invocation(self, *parts: Any) -> Any:
        opening, visitor, acceptor, closing = parts
        return Invocation(visitor, acceptor, span=opening.span.to(closing.span))

    def creation(
        self, new: Token, name: Name, _opening: Token, arguments: tuple[E, ...], closing: Token
    ) -> Creation[E]:
        return Creation(name, arguments, span=new.span.to(closing.span))

    def arguments(self, *arguments: E) -> tuple[E, ...]:
        return arguments

    def variable(self, name: Token) -> Variable:
        return Variable(name.text, span=name.span)

    def acceptor(self, keyword: Token) -> Acceptor:
        return Acceptor(span=keyword.span)

    def name(self, name: Token) -> Name:
        return Name(name.text, span=name.span)

    def class_name(self, *parts: Token) -> Name:
        return Name("".join([part.text for part in parts]), span=parts[0].span.to(parts[-1].span))


class VisiCalcLandmarks(Landmarks):
    expression_ends = Landmarks.expression_ends | {"acceptor"}
    method_context = "A : visitor {"

    def starts_declaration(self, tokens: Sequence[Token], index: int) -> bool:
        """`A : B {`, or `A :` unindented. Elsewhere `x : Int` may be a type annotation."""
        if not follows(tokens, index, "NAME", ":"):
            return False
        parents = (("visitor",), ("NAME",), ("NAME", ".", "NAME"))
        has_body = any(follows(tokens, index + 2, *parent, "{") for parent in parents)
        is_typed_field = follows(tokens, index + 2, "NAME", ";")
        return has_body or (in_first_column(tokens[index]) and not is_typed_field)

    def starts_method(self, tokens: Sequence[Token], index: int) -> bool:
        return any(follows(tokens, index, "(", cls, "ARROW") for cls in ("NAME", "visitor"))


def redeclared_root(mistake: Mistake) -> Diagnostic | None:
    for token, following in pairwise([*mistake.before[-1:], mistake.token, *mistake.after[:1]]):
        if (token.text, following.text) == (ROOT, ":"):
            hint = "give yours another name"
            return Diagnostic("the class `visitor` is predefined", token.span, hint)
    return None


class VisiCalcParser(Parser[Program]):
    grammar_files = (beside(__file__, "grammar.lark"),)
    builder = Builder
    reserved = RESERVED
    phrases: ClassVar[Mapping[str, str]] = {**Parser.phrases, "ARROW": "`->`"}
    expression_starts = frozenset({"a name", "`(`", "`new`", "`acceptor`"})
    landmarks = VisiCalcLandmarks()

    def explain(self, mistake: Mistake) -> Diagnostic:
        token = mistake.token
        if root := redeclared_root(mistake):
            return root
        if not mistake.unclosed_comment and (construct := _peripaton_construct(mistake)):
            hint = "to use Peripaton, name the file .per"
            return Diagnostic(f"{construct} is Peripaton, not VisiCalc", token.span, hint)
        if token.type == END and mistake.opener is None and mistake.expects_expression:
            fault = "has no main expression" if mistake.previous else "is empty"
            hint = "a program is classes and then one expression, such as `new visitor[]`"
            return Diagnostic(f"the program {fault}", token.span, hint)
        return super().explain(mistake)


_OPENS_PERIPATON_EXPRESSION = {
    **{word: f"`{word}`" for word in ("this", "let", "gensym", "if", "fn", "true", "false", "not")},
    **{word: f"`{word}`" for word in ("import", "def")},
    **dict.fromkeys("0123456789", "a number"),
    '"': "a string",
    "[": "a list",
    "{": "reading another value's field",
    "visitor": "an anonymous visitor",
}
_ONLY_IN_PERIPATON = {
    **{text: f"the operator `{text}`" for text in (*"+-*/%=>", "and", "or")},
    "!": "the operator `!=`",
    "<": "`<`, for extras or comparison,",
    ".": "reading another value's field",
}


def _peripaton_construct(mistake: Mistake) -> str | None:
    """The construct of Peripaton that the refused token belongs to, if any."""
    token, opener, previous = mistake.token, mistake.opener, mistake.previous
    if mistake.expects_expression:
        if token.text in _OPENS_PERIPATON_EXPRESSION:
            return _OPENS_PERIPATON_EXPRESSION[token.text]
        after_one_expression = previous is not opener and previous and previous.type != "ARROW"
        if token.text == ")" and opener and opener.text == "(" and after_one_expression:
            return "grouping one expression in parentheses"
    if "`->`" in mistake.expected:
        if token.type == "NAME":
            return "a second name for the acceptor"
        return "a method with extras" if token.text == "<" else None
    return _ONLY_IN_PERIPATON.get(token.text) if token.type == STRAY else None


_PARSER = VisiCalcParser()


def parse(source: Source | str) -> Program:
    """The syntax tree of a VisiCalc program. Raises `StaticError` with its syntax errors."""
    return _PARSER.parse(Source(source) if isinstance(source, str) else source)


def parse_partly(source: Source) -> Parsed[Program]:
    """The classes that parse, with the errors of those that do not."""
    return _PARSER.parse_partly(source, stand_in_main="new visitor[]")
