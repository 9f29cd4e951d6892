"""Puts Peripaton's syntax errors into words."""

from __future__ import annotations

import re

from peripaton.frontend.syntax import COMPARISONS
from peripaton.frontend.syntax_hints import hint_for
from visicalc.diagnostics import Diagnostic
from visicalc.diagnostics.wording import quoted
from visicalc.lalr.mistakes import Mistake, explain_generally
from visicalc.lalr.scanner import STRAY

_OPERATORS = frozenset(f"`{text}`" for text in (*COMPARISONS, *"+*/%.", "and", "or"))


def explain_mistake(mistake: Mistake) -> Diagnostic:
    token = mistake.token
    if token.type == STRAY and token.text == '"':
        return Diagnostic("this string is never closed", token.span, r"write a line break as \n")
    if token.type == STRAY and token.text in "0123456789":
        number = re.compile(r"[\w.]*").match(token.span.source.text, token.span.start)
        span = token.span._replace(end=number.end()) if number else token.span
        return Diagnostic(f"{quoted(span.text)} is neither a number nor a name", span)
    general = explain_generally(mistake._replace(expected=_summed_up(mistake)))
    if mistake.unclosed_comment:
        return general
    return general._replace(hint=hint_for(mistake) or general.hint)


def _summed_up(mistake: Mistake) -> frozenset[str]:
    """What was expected, less the operators: they fit nearly anywhere, and would bury the rest."""
    expected = mistake.expected - {"`not`"}
    if {"a name", "`[`", "`visitor`"} <= expected and not mistake.expects_expression:
        return frozenset({"a name", "a pattern"})
    if "`[`" in expected:
        expected -= {"`.`"}
    if "`+`" not in expected:
        return expected
    expected -= _OPERATORS if "`<=`" in expected else _OPERATORS - {"`<`", "`>`"}
    return expected if mistake.expects_expression else expected - {"`-`"}
