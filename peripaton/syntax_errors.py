"""Explains the syntax errors that people bring to Peripaton from other languages."""

from __future__ import annotations

import re

from peripaton.syntax import COMPARISONS
from visicalc.diagnostics import Diagnostic
from visicalc.scanner import END, STRAY
from visicalc.syntax_errors import Mistake, explain_generally
from visicalc.wording import quoted

NEEDS_PARENTHESES = (
    "inside an invocation, a comparison, `and`, `or`, `not` or leading minus "
    "needs its own parentheses"
)

_OPERATORS = frozenset(f"`{text}`" for text in (*COMPARISONS, *"+*/%.", "and", "or"))

_FOREIGN = {
    "&": "write `and`",
    "|": "write `or`",
    "!": "write `not`",
    "'": 'a string goes in double quotes, "like this"',
    "#": "a comment starts with `//`",
    "\\": "a function is `fn x -> e`",
}


def explain_mistake(mistake: Mistake) -> Diagnostic:
    token = mistake.token
    if token.type == STRAY and token.text == '"':
        return Diagnostic("this string is never closed", token.span, r"write a line break as \n")
    if token.type == STRAY and token.text in "0123456789":
        number = re.compile(r"[\w.]*").match(token.span.source.text, token.span.start)
        span = token.span._replace(end=number.end()) if number else token.span
        return Diagnostic(f"{quoted(span.text)} is neither a number nor a name", span)
    general = explain_generally(mistake._replace(expected=_summed_up(mistake)))
    return general._replace(hint=_hint(mistake) or general.hint)


def _summed_up(mistake: Mistake) -> frozenset[str]:
    """An operator could follow nearly anything, so naming them all would bury the useful part."""
    expected = mistake.expected - {"`not`"}
    if "`+`" not in expected:
        return expected
    expected -= _OPERATORS if "`<=`" in expected else _OPERATORS - {"`<`", "`>`"}
    return expected if mistake.expects_expression else expected - {"`-`"}


def _hint(mistake: Mistake) -> str | None:
    token, previous, expected = mistake.token, mistake.previous, mistake.expected
    text, follows_expression = token.text, "`+`" in expected
    if token.type == STRAY:
        return _FOREIGN.get(text)
    if token.type == END or previous is None:
        return None
    if text == "=" and previous.text == "=":
        return "equality is a single `=`"
    if text == ";" and follows_expression:
        return "to do one thing and then another, write `let _ = first in second end`"
    if text == "(" and previous.type == "NAME" and previous.span.end == token.span.start:
        return f"an invocation is written `({previous.text} argument)`"
    in_parentheses = mistake.closer == ")"
    in_operand = in_parentheses and follows_expression and "`and`" not in expected
    ends_extras_early = text == ")" and "`>`" in expected
    if in_operand and (text in (*COMPARISONS, "and", "or") or ends_extras_early):
        return NEEDS_PARENTHESES
    if text == "not":
        return NEEDS_PARENTHESES if in_parentheses else "put `not` and its operand in parentheses"
    if text in COMPARISONS and follows_expression:
        return "comparisons do not chain; join them with `and`"
    starts_expression = token.type in ("NAME", "NUMBER", "STRING") or text in ("(", "[", "new")
    same_line = token.span.source.text.find("\n", previous.span.end, token.span.start) < 0
    if in_operand and starts_expression and same_line and "`)`" in expected:
        return "an invocation has one acceptor; pass more as extras: `(f a <b, c>)`"
    return None
