r"""Text to lambda terms and definitions. The grammar is in grammar.lark.

An item ends at `;`, or at the end of a line where it is complete and the next line is not
indented. So this is two items, and the first takes three lines:

    twice = \f x.
    f
      (f x)
    twice twice
"""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, ClassVar, NamedTuple

from translators.lambda_calculus.notation import split_letters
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
from visicalc.lalr.recovery import Landmarks
from visicalc.lalr.scanner import Token
from visicalc.source import Source, Span

_PRIME = "′"
"""The typeset prime, which is read as `'`."""
_CUT_SHORT = "$CUT_SHORT"
"""The type of a line end that cuts short a `let` with no `in`. The grammar always refuses it."""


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

    def definition(self, *parts: Any) -> Definition:
        *rec, name, term = parts
        return Definition(name.text, _bare(term), bool(rec), span=parts[0].span.to(term.span))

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
                term = Application(
                    scope, binding.term, keyword="rec" if binding.recursive else "let", span=span
                )
        return term

    def group(self, opening: Token, term: Term | _Group, closing: Token) -> _Group:
        return _Group(_bare(term), opening.span.to(closing.span))

    def variable(self, name: Token) -> Term:
        return Variable(name.text, span=name.span)


class _ItemStarts(Landmarks):
    def starts_declaration(self, tokens: Sequence[Token], index: int) -> bool:
        return index > 0 and _is_line_end(tokens[index - 1])


class LambdaParser(Parser[tuple[Item, ...]]):
    grammar_files = (beside(__file__, "grammar.lark"),)
    builder = Builder
    brackets: ClassVar[Mapping[str, str]] = {"(": ")", "let": "in"}
    prefixes = frozenset("\\λ𝛌𝜆𝝀𝝺𝞴")
    phrases: ClassVar[Mapping[str, str]] = {**Parser.phrases, "LAMBDA": "`\\`", "_EQUALS": "`=`"}
    expression_starts = frozenset({"a name", "`(`", "`\\`", "`let`"})
    landmarks = _ItemStarts()

    def tokens(self, source: Source) -> Iterable[Token]:
        scanned = list(self.scanner.tokens(source))
        if _PRIME in source.text:
            scanned = [each._replace(text=each.text.replace(_PRIME, "'")) for each in scanned]
        tokens = self._with_item_ends(scanned)
        return _with_rec_keywords(list(tokens)) if "rec" in source.text else tokens

    def _with_item_ends(self, tokens: list[Token]) -> Iterator[Token]:
        """Inserts a `;`, with an empty span, between items. Error recovery restarts after one."""
        unclosed_lets = _unclosed_lets(tokens)
        parentheses = 0
        lets: list[int] = []
        in_parameters = ends_term = False
        for index, token in enumerate(tokens):
            previous = tokens[index - 1]
            follows_semicolon = index > 0 and previous.text == ";"
            is_afresh = index > 0 and _starts_afresh(previous.span.end, token)
            if is_afresh or follows_semicolon:
                end = Span(token.span.source, previous.span.end, previous.span.end)
                is_definition = _starts_definition(tokens, index + (token.text == "rec"))
                if not lets:
                    # A `;` in mid-line may be a slip, so only a definition after it counts.
                    is_complete = is_afresh and not parentheses and (ends_term or follows_semicolon)
                    # No definition can stand inside a term, so the item before it has ended.
                    if is_definition or is_complete:
                        parentheses = 0
                        yield Token(self.scanner.literals[";"], ";", end)
                elif (
                    ends_term
                    and lets[-1] in unclosed_lets
                    and (is_definition or token.text == "let")
                ):
                    parentheses, lets = 0, []
                    yield Token(_CUT_SHORT, ";", end)
            yield token
            if token.text == "let":
                lets.append(index)
            elif token.text == "in":
                del lets[-1:]
            elif token.text in ("(", ")"):
                parentheses = max(0, parentheses + (1 if token.text == "(" else -1))
            in_parameters = token.type == "LAMBDA" or (in_parameters and token.type == "NAME")
            ends_term = token.text == ")" or (token.type == "NAME" and not in_parameters)

    def explain(self, mistake: Mistake) -> Diagnostic:
        from translators.lambda_calculus.syntax_hints import syntax_hint

        general = super().explain(mistake)
        if _is_line_end(mistake.token):
            message = general.message.replace("found `;`", "found the end of the line")
            general = general._replace(message=message)
        return general._replace(hint=syntax_hint(mistake) or general.hint)


class _LettersParser(LambdaParser):
    """Cuts each word into one-letter variables, unless the source defines it."""

    def tokens(self, source: Source) -> Iterator[Token]:
        tokens = list(super().tokens(source))
        whole = {name.text for name, after in pairwise(tokens) if after.type == "_EQUALS"}
        whole.add("lambda")  # So that Lisp's and LaTeX's spellings still get their warning.
        for token in tokens:
            if token.type != "NAME" or token.text in whole:
                yield token
                continue
            start = token.span.start
            for name in split_letters(token.span.text):
                span = Span(source, start, start := start + len(name))
                yield Token("NAME", unicodedata.normalize("NFC", name).replace(_PRIME, "'"), span)


def _is_line_end(token: Token) -> bool:
    return token.text == ";" and token.span.start == token.span.end


def _unclosed_lets(tokens: list[Token]) -> set[int]:
    """The index of each `let` that has no `in`."""
    lets = []
    for index, token in enumerate(tokens):
        if token.text == "let":
            lets.append(index)
        elif token.text == "in":
            del lets[-1:]
    return set(lets)


def _starts_definition(tokens: list[Token], index: int) -> bool:
    return [token.type for token in tokens[index : index + 2]] == ["NAME", "_EQUALS"]


def _starts_afresh(previous_end: int, token: Token) -> bool:
    """Whether `token` is the first on a line that is not indented."""
    text = token.span.source.text
    line_break = text.rfind("\n", previous_end, token.span.start)
    return line_break >= 0 and not text[line_break + 1].isspace()


def _with_rec_keywords(tokens: list[Token]) -> Iterator[Token]:
    """`rec` is a keyword where it starts a binding and `name =` follows. Elsewhere it is a name."""
    for index, token in enumerate(tokens):
        is_keyword = (
            token.text == "rec"
            and (index == 0 or tokens[index - 1].text in (";", "let"))
            and _starts_definition(tokens, index + 1)
        )
        yield token._replace(type="REC") if is_keyword else token


_PARSER, _LETTERS_PARSER = LambdaParser(), _LettersParser()


def parse(source: Source | str, *, letters: bool = False) -> tuple[Item, ...]:
    """A file's definitions and terms. Raises `StaticError` with every syntax error."""
    parser = _LETTERS_PARSER if letters else _PARSER
    return parser.parse(Source(source) if isinstance(source, str) else source)
