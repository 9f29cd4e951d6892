"""Puts a syntax error into words. What is said here holds for any of our languages."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from visicalc.diagnostics import Diagnostic, Related
from visicalc.diagnostics.wording import listed, quoted
from visicalc.lalr.scanner import END, STRAY, Token
from visicalc.source import Span

TOKENS_AHEAD = 6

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
    before: Sequence[Token]
    """The last few tokens that it took."""
    after: Sequence[Token]
    """The next few."""
    expected: frozenset[str]
    """Phrases such as "a name", and literals in backquotes."""
    expression_starts: frozenset[str]
    opener: Token | None
    """The innermost bracket that is still open."""
    closer: str | None

    @property
    def previous(self) -> Token | None:
        return self.before[-1] if self.before else None

    @property
    def expects_expression(self) -> bool:
        return bool(self.expression_starts) and self.expression_starts <= self.expected

    @property
    def unclosed_comment(self) -> Span | None:
        for token in filter(None, (self.previous, self.token)):
            if is_unclosed_comment(token):
                return token.span._replace(end=token.span.start + 2)
        return None


def is_unclosed_comment(token: Token) -> bool:
    source, start, _ = token.span
    return source.text.startswith("/*", start) and source.text.find("*/", start + 2) < 0


def explain_generally(mistake: Mistake) -> Diagnostic:
    token = mistake.token
    if comment := mistake.unclosed_comment:
        return Diagnostic("this comment is never closed", comment, "end it with `*/`")
    if token.type == STRAY and len(token.text) == 1:
        return _stray_character(token)
    if token.type == END and mistake.previous is None:
        return Diagnostic("the text is empty", token.span, f"expected {_expectation(mistake)}")
    found = "the end of the text" if token.type == END else quoted(token.text)
    message = f"expected {_expectation(mistake)}, but found {found}"
    return _with_advice(Diagnostic(message, token.span), mistake)


def _expectation(mistake: Mistake) -> str:
    expected = mistake.expected
    if mistake.expects_expression:
        expected = (expected - mistake.expression_starts) | {"an expression"}
    return listed(sorted(expected, key=lambda phrase: (phrase.startswith("`"), phrase)), "or")


def _with_advice(diagnostic: Diagnostic, mistake: Mistake) -> Diagnostic:
    token, opener, closer = mistake.token, mistake.opener, mistake.closer
    is_keyword = token.text.isalpha() and token.type != "NAME" and token.text != closer
    # A keyword in the first column is more likely the next declaration, after an unfinished one.
    is_in_first_column = token.span.source.position(token.span.start)[1] == 1
    precedes_name = bool(mistake.after) and mistake.after[0].type == "NAME"
    starts_next = is_in_first_column and (
        opener is not None or mistake.expects_expression or precedes_name
    )
    if is_keyword and "a name" in mistake.expected and not starts_next:
        return diagnostic._replace(hint=f"{quoted(token.text)} is a reserved word")
    is_closer = token.text in (")", "]", "}")
    if opener is None:
        return diagnostic._replace(hint="no bracket is open here" if is_closer else None)
    if (
        token.type == END
        or f"`{closer}`" in mistake.expected
        or (is_closer and token.text != closer)
    ):
        note = f"this {quoted(opener.text)} is still open, and needs its `{closer}`"
        return diagnostic._replace(related=[Related(note, opener.span)])
    return diagnostic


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
