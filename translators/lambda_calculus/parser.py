r"""Text to lambda terms and definitions. The grammar is in grammar.lark.

An item ends at `;`, or at the end of a line where it is complete and the next line is not
indented. So this is two items, and the first takes three lines:

    twice = \f x.
    f
      (f x)
    twice twice
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, NamedTuple

from translators.lambda_calculus.syntax import (
    Abstraction,
    Application,
    Definition,
    Item,
    Term,
    Variable,
)
from visicalc.diagnostics import Diagnostic
from visicalc.lalr.driver import Parser, beside
from visicalc.lalr.mistakes import Mistake
from visicalc.lalr.scanner import END, Token
from visicalc.source import Source, Span


class _Group(NamedTuple):
    """A term in parentheses. They belong to the span of what surrounds it, not to its own."""

    term: Term
    span: Span


def _bare(part: Term | _Group) -> Term:
    return part.term if isinstance(part, _Group) else part


class Builder:
    """One method for each rule of the grammar."""

    def program(self, *items: Item | _Group) -> tuple[Item, ...]:
        return tuple(item if isinstance(item, Definition) else _bare(item) for item in items)

    def definition(self, name: Token, term: Term | _Group) -> Definition:
        return Definition(name.text, _bare(term), span=name.span.to(term.span))

    def application(self, function: Term | _Group, argument: Term | _Group) -> Term:
        return Application(_bare(function), _bare(argument), span=function.span.to(argument.span))

    def abstraction(self, *parts: Any) -> Term:
        *head, body = parts
        term = _bare(body)
        for index in reversed(range(len(head))):
            if head[index].type == "NAME":
                first = head[index - 1] if head[index - 1].type == "LAMBDA" else head[index]
                term = Abstraction(head[index].text, term, span=first.span.to(body.span))
        return term

    def let(self, keyword: Token, *parts: Any) -> Term:
        *bindings, body = parts
        term = _bare(body)
        for binding in reversed(bindings):
            if isinstance(binding, Definition):
                span = (keyword if binding is bindings[0] else binding).span.to(body.span)
                scope = Abstraction(binding.name, term, span=span)
                term = Application(scope, binding.term, span=span)
        return term

    def group(self, opening: Token, term: Term | _Group, closing: Token) -> _Group:
        return _Group(_bare(term), opening.span.to(closing.span))

    def variable(self, name: Token) -> Term:
        return Variable(name.text, span=name.span)


class LambdaParser(Parser[tuple[Item, ...]]):
    grammar_files = (beside(__file__, "grammar.lark"),)
    builder = Builder
    brackets: ClassVar[Mapping[str, str]] = {"(": ")", "let": "in"}
    prefixes = frozenset("\\λ𝛌𝜆𝝀𝝺𝞴")
    phrases: ClassVar[Mapping[str, str]] = {**Parser.phrases, "LAMBDA": "`\\`", "_EQUALS": "`=`"}
    expression_starts = frozenset({"a name", "`(`", "`\\`", "`let`"})

    def tokens(self, source: Source) -> Iterator[Token]:
        open_brackets, in_parameters = 0, False
        complete_at: int | None = None
        for token in self.scanner.tokens(source):
            if complete_at is not None and _starts_afresh(source.text, complete_at, token):
                yield Token(self.scanner.literals[";"], ";", Span(source, complete_at, complete_at))
            yield token
            open_brackets += (token.text in ("(", "let")) - (token.text in (")", "in"))
            in_parameters = token.type == "LAMBDA" or (in_parameters and token.type == "NAME")
            ends_term = token.text == ")" or (token.type == "NAME" and not in_parameters)
            complete_at = token.span.end if ends_term and not open_brackets else None

    def explain(self, mistake: Mistake) -> Diagnostic:
        general = super().explain(mistake)
        return general._replace(hint=_hint(mistake) or general.hint)


def _starts_afresh(text: str, previous_end: int, token: Token) -> bool:
    """Whether `token` is the first on a line that is not indented."""
    line_break = text.rfind("\n", previous_end, token.span.start)
    return line_break >= 0 and not text[line_break + 1].isspace()


def _hint(mistake: Mistake) -> str | None:
    token, previous, opener = mistake.token, mistake.previous, mistake.opener
    if token.type == "_EQUALS" and previous and previous.type == "NAME":
        if opener is None:
            return "a definition is `name = \\x y.body`, after `;` or on a line with no indent"
        if opener.text == "let":
            return "a binding is `name = \\x y.body`, and `;` goes between bindings"
    if "`.`" in mistake.expected and (token.type == END or token.text in ("(", ")", ";")):
        return "an abstraction is `\\x.body` or `\\x -> body`"
    if token.text == "." and mistake.expects_expression:
        return "`.` follows the parameters of a `\\`; a shell drops a `\\` that is not in quotes"
    return None


_PARSER = LambdaParser()


def parse(source: Source | str) -> tuple[Item, ...]:
    """A file's definitions and terms. Raises `StaticError` at the first syntax error."""
    return _PARSER.parse(Source(source) if isinstance(source, str) else source)
