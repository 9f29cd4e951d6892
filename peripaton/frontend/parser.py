"""Text to Peripaton syntax trees: VisiCalc's parser, with the rules of grammar.lark added."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, ClassVar, cast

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
    Let,
    ListLiteral,
    Literal,
    Logical,
    Method,
    Negative,
    Not,
    Pattern,
    PatternLet,
    Program,
    Select,
    This,
)
from peripaton.frontend.syntax_errors import explain_mistake
from peripaton.frontend.syntax_hints import NEEDS_PARENTHESES
from peripaton.runtime.integers import integer_from_digits
from visicalc import parser as calculus
from visicalc.diagnostics import Diagnostic, StaticError
from visicalc.lalr.driver import Parsed, Parser, beside
from visicalc.lalr.mistakes import Mistake
from visicalc.lalr.recovery import follows, starts_line
from visicalc.lalr.scanner import Token
from visicalc.source import Source, Span
from visicalc.syntax import RESERVED, Acceptor, Invocation, Name

Names = tuple[Name, ...]
_PatternBinding = tuple[Pattern, Expr]


class _InParentheses(Span):
    """The span of `a` in `(a)`. An error marks `a` alone, but `(a) + b` starts at `whole`."""

    whole: Span


def _written(expr: Expr) -> Span:
    """The span of an expression, including any parentheses round it."""
    return expr.span.whole if isinstance(expr.span, _InParentheses) else expr.span


class Builder(calculus.Builder):
    def program(self, *items: Any) -> Program:
        return Program(items[:-1], items[-1])

    def import_(
        self, keyword: Token, module: Name, _as: Token | None, alias: Name | None
    ) -> Import:
        return Import(module, alias, span=keyword.span.to((alias or module).span))

    def module_name(self, *parts: Name) -> Name:
        return Name(".".join(part.text for part in parts), span=parts[0].span.to(parts[-1].span))

    def definition(self, keyword: Token, name: Name, _equals: Token, value: Expr) -> Binding:
        return Binding(name, value, span=keyword.span.to(_written(value)))

    def method(self, *parts: Any) -> Method:
        opening, accepts, alias, extras, _arrow, body, closing = parts
        if isinstance(accepts, Pattern):
            whole = Acceptor(span=accepts.span)
            body = PatternLet(accepts, whole, body, in_method_head=True, span=body.span)
            accepts = accepts.class_name
        return Method(accepts, body, alias, extras, span=opening.span.to(closing.span))

    def class_pattern(self, name: Name, _opening: Token, names: Names, closing: Token) -> Pattern:
        return Pattern(name, names, span=name.span.to(closing.span))

    def list_pattern(self, opening: Token, names: Names, closing: Token) -> Pattern:
        return Pattern(None, names, span=opening.span.to(closing.span))

    def invocation(self, *parts: Any) -> Any:
        opening, visitor, acceptor, extras, closing = parts
        if _is_bare_and_loose(visitor):
            raise StaticError(Diagnostic(NEEDS_PARENTHESES, visitor.span))
        span = opening.span.to(closing.span)
        if extras:
            return ExtraInvocation(visitor, acceptor, extras, span=span)
        return Invocation(visitor, acceptor, span=span)

    def parameters(self, *items: Any) -> tuple[Any, ...]:
        return items

    extras = bindings = pattern_names = parameters

    def conditional(self, keyword: Token, *parts: Any) -> If:
        condition, consequent, alternative = parts[::2]
        return If(condition, consequent, alternative, span=keyword.span.to(_written(alternative)))

    def function(self, fn: Token, name: Name, extras: Names, _arrow: Token, body: Expr) -> Function:
        return Function(name, extras, body, span=fn.span.to(_written(body)))

    def logical(self, left: Expr, operator: Token, right: Expr) -> Logical:
        span = _written(left).to(_written(right))
        return Logical(cast(Any, operator.text), left, right, span=span)

    def binary(self, left: Expr, operator: Token, right: Expr) -> Binary:
        span = _written(left).to(_written(right))
        return Binary(cast(Any, operator.text), left, right, span=span)

    def logical_not(self, keyword: Token, operand: Expr) -> Not:
        return Not(operand, span=keyword.span.to(_written(operand)))

    def negative(self, minus: Token, operand: Expr) -> Negative:
        return Negative(operand, span=minus.span.to(_written(operand)))

    def select(self, target: Expr, _dot: Token, field: Name) -> Select:
        return Select(target, field, span=_written(target).to(field.span))

    def braced_select(self, opening: Token, target: Expr, *rest: Any) -> Select:
        return Select(target, rest[-1], span=opening.span.to(rest[-1].span))

    def group(self, opening: Token, inner: Expr, closing: Token) -> Expr:
        whole = opening.span.to(closing.span)
        if isinstance(inner, Binary | Logical | Not | Negative | If | Function):
            return replace(inner, span=whole)
        span = _InParentheses(*inner.span)
        span.whole = whole
        return replace(inner, span=span)

    def list(self, opening: Token, items: tuple[Expr, ...], closing: Token) -> ListLiteral:
        return ListLiteral(items, span=opening.span.to(closing.span))

    def let(self, let: Token, bindings: Sequence[Binding | _PatternBinding], *rest: Any) -> Expr:
        _in, body, end = rest
        span = let.span.to(end.span)
        result: Expr = body
        for is_plain, run in groupby(reversed(bindings), lambda each: isinstance(each, Binding)):
            alike: tuple[Any, ...] = tuple(run)
            if is_plain:
                result = Let(alike[::-1], result, span=span)
            else:
                for pattern, value in alike:
                    result = PatternLet(pattern, value, result, span=span)
        return result

    def binding(self, target: Name | Pattern, value: Expr) -> Binding | _PatternBinding:
        if isinstance(target, Pattern):
            return target, value
        return Binding(target, value, span=target.span.to(_written(value)))

    def anonymous_visitor(self, keyword: Token, _opening: Token, *rest: Any) -> AnonymousVisitor:
        return AnonymousVisitor(rest[:-1], span=keyword.span.to(rest[-1].span))

    def this(self, keyword: Token) -> This:
        return This(span=keyword.span)

    def gensym(self, keyword: Token) -> Gensym:
        return Gensym(span=keyword.span)

    def boolean(self, keyword: Token) -> Literal:
        return Literal(keyword.text == "true", span=keyword.span)

    def number(self, token: Token) -> Literal:
        if token.text.isdigit():
            return Literal(integer_from_digits(token.text), span=token.span)
        if math.isinf(value := float(token.text)):
            raise StaticError(Diagnostic("this number is too large for a `Real`", token.span))
        return Literal(value, span=token.span)

    def string(self, token: Token) -> Literal:
        try:
            text = json.loads(token.text, strict=False)
        except json.JSONDecodeError as error:
            start = token.span.start + token.text.rfind("\\", 0, error.pos + 1)
            span = Span(token.span.source, start, start + 2)
            hint = r"the escapes are \" \\ \/ \b \f \n \r \t and \u with four hexadecimal digits"
            raise StaticError(Diagnostic("unknown escape in a string", span, hint)) from None
        if not text.isascii() and re.search("[\ud800-\udfff]", text):
            raise StaticError(Diagnostic("this string holds half a surrogate pair", token.span))
        return Literal(text, span=token.span)


def _is_bare_and_loose(expr: Expr) -> bool:
    """Whether `expr` needs parentheses in an invocation, and lacks them. Its span includes any."""
    match expr:
        case Not(last) | Negative(last) | Logical(right=last):
            return _written(last).end == expr.span.end
        case Binary(operator, _, last):
            return operator in COMPARISONS and _written(last).end == expr.span.end
        case _:
            return False


class PeripatonLandmarks(calculus.VisiCalcLandmarks):
    expression_ends = calculus.VisiCalcLandmarks.expression_ends | {
        *("NUMBER", "STRING", "end", "this", "gensym", "true", "false")
    }

    def starts_declaration(self, tokens: Sequence[Token], index: int) -> bool:
        """A keyword in mid-line is not enough: it may be a misused name, or Python's `def`."""
        keyword = tokens[index].text
        if keyword in ("def", "import"):
            defines = keyword == "def" and follows(tokens, index + 1, "NAME", "=")
            return defines or starts_line(tokens, index)
        return super().starts_declaration(tokens, index)

    def starts_method(self, tokens: Sequence[Token], index: int) -> bool:
        """`(`, a class, perhaps a pattern, an alias and extras, and an arrow."""
        if not any(follows(tokens, index, "(", cls) for cls in ("NAME", "visitor")):
            return False
        end = index + 2
        while tokens[end].type == "NAME" or tokens[end].text in (".", "[", "]", "<", ",", ">"):
            end += 1
        return tokens[end].type == "ARROW"


class PeripatonParser(Parser[Program]):
    grammar_files = (*calculus.VisiCalcParser.grammar_files, beside(__file__, "grammar.lark"))
    builder = Builder
    reserved = RESERVED
    brackets: ClassVar[Mapping[str, str]] = {**Parser.brackets, "let": "end"}
    prefixes = frozenset({"if", "fn", "not", "-"})
    phrases: ClassVar[Mapping[str, str]] = {
        **calculus.VisiCalcParser.phrases,
        "NUMBER": "a number",
        "STRING": "a string",
    }
    expression_starts = calculus.VisiCalcParser.expression_starts | {
        "a number",
        "a string",
        *(f"`{word}`" for word in ("[", "{", "let", "visitor", "this", "gensym", "true", "false")),
        *(f"`{word}`" for word in ("if", "fn", "-")),
    }
    landmarks = PeripatonLandmarks()

    def explain(self, mistake: Mistake) -> Diagnostic:
        return calculus.redeclared_root(mistake) or explain_mistake(mistake)


PARSER = PeripatonParser()


def parse(source: Source) -> Program:
    """The syntax tree of a Peripaton module. Raises `StaticError` with its syntax errors."""
    return replace(PARSER.parse(source), span=Span(source, 0, len(source.text)))


def parse_partly(source: Source) -> Parsed[Program]:
    """The declarations that parse, with the errors of those that do not."""
    program, diagnostics, gaps = PARSER.parse_partly(source)
    return Parsed(replace(program, span=Span(source, 0, len(source.text))), diagnostics, gaps)
