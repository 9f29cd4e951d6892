"""Puts a syntax error into words. What is said here holds for any of our languages."""

from __future__ import annotations

import unicodedata
from typing import NamedTuple

from visicalc.diagnostics import Diagnostic
from visicalc.diagnostics.wording import listed, quoted
from visicalc.lalr.scanner import END, STRAY, Token
from visicalc.source import Span

_TYPESET = {
    **dict.fromkeys("“”„‟«»", '"'),
    **dict.fromkeys("‘’‚‛′´", "'"),
    **dict.fromkeys("‐‑‒–—−", "-"),
    **dict.fromkeys("〈⟨‹", "<"),
    **dict.fromkeys("〉⟩›", ">"),
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "×": "*",
    "∗": "*",
}
"""What PDFs and word processors put in place of plain characters."""


class Mistake(NamedTuple):
    """All that the parser knows when it refuses a token."""

    token: Token
    previous: Token | None
    expected: frozenset[str]
    """Phrases such as "a name", and literals in backquotes."""
    expression_starts: frozenset[str]
    opener: Token | None
    """The innermost bracket that is still open."""
    closer: str | None

    @property
    def expects_expression(self) -> bool:
        return bool(self.expression_starts) and self.expression_starts <= self.expected

    @property
    def unclosed_comment(self) -> Span | None:
        for token in filter(None, (self.previous, self.token)):
            source, start, _ = token.span
            if source.text.startswith("/*", start) and source.text.find("*/", start + 2) < 0:
                return Span(source, start, start + 2)
        return None

    @property
    def redeclared_root(self) -> Span | None:
        for token in filter(None, (self.previous, self.token)):
            source, _, end = token.span
            if token.text == "visitor" and source.text[end : end + 20].lstrip().startswith(":"):
                return token.span
        return None


def explain_generally(mistake: Mistake) -> Diagnostic:
    token = mistake.token
    if comment := mistake.unclosed_comment:
        return Diagnostic("this comment is never closed", comment, "end it with `*/`")
    if token.type == STRAY and len(token.text) == 1:
        return _stray_character(token)
    if root := mistake.redeclared_root:
        return Diagnostic("the class `visitor` is predefined", root, "give yours another name")
    if token.type == END and mistake.previous is None:
        return Diagnostic("the text is empty", token.span, f"expected {_expectation(mistake)}")
    found = "the end of the text" if token.type == END else quoted(token.text)
    message = f"expected {_expectation(mistake)}, but found {found}"
    return Diagnostic(message, token.span, _hint(mistake))


def _expectation(mistake: Mistake) -> str:
    expected = mistake.expected
    if mistake.expects_expression:
        expected = (expected - mistake.expression_starts) | {"an expression"}
    return listed(sorted(expected, key=lambda phrase: (phrase.startswith("`"), phrase)), "or")


def _hint(mistake: Mistake) -> str | None:
    token, opener = mistake.token, mistake.opener
    is_keyword = token.text.isalpha() and token.type != "NAME"
    # A word in the first column more likely follows a forgotten bracket.
    starts_next = opener is not None and token.span.source.position(token.span.start)[1] == 1
    if (
        is_keyword
        and "a name" in mistake.expected
        and token.text != mistake.closer
        and not starts_next
    ):
        return f"{quoted(token.text)} is a reserved word"
    if opener and (token.type == END or f"`{mistake.closer}`" in mistake.expected):
        line, column = opener.span.source.position(opener.span.start)
        return f"the {quoted(opener.text)} at line {line}, column {column} is still open"
    if opener is None and token.text in (")", "]", "}"):
        return "no bracket is open here"
    return None


def _stray_character(token: Token) -> Diagnostic:
    character = token.text
    if character.isascii() and character.isprintable():
        return Diagnostic(f"unexpected character {quoted(character)}", token.span)
    code = f"U+{ord(character):04X} {unicodedata.name(character, '')}".rstrip()
    shown = f"{quoted(character)} ({code})" if character.isprintable() else code
    plain = _TYPESET.get(character) or unicodedata.normalize("NFKC", character)
    hint = None
    if plain != character and plain.isascii():
        kind = "a curly quote" if plain in "\"'" else "a typeset character"
        hint = f"this is {kind}, as pasted from a PDF or a word processor; type `{plain}`"
    return Diagnostic(f"unexpected character {shown}", token.span, hint)
