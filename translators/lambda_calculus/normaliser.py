r"""From a source of lambda terms to their printed results.

>>> list(normal_forms(Source(r"twice = \f x.f (f x); twice twice; twice g")))
['\\x.\\x1.x (x (x (x x1)))', '\\x.g (g x)']
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, TypeAlias

from translators.lambda_calculus.definitions import read_file, require_term
from translators.lambda_calculus.printer import print_term
from translators.lambda_calculus.results import Result, TooLarge, as_boolean, as_number, as_term
from translators.lambda_calculus.running import CompiledTerms
from visicalc.diagnostics import Diagnostic, LimitError, RunError
from visicalc.diagnostics.wording import quoted
from visicalc.limits import DEFAULT_LIMITS, Limits
from visicalc.source import Source, Span

Decoding: TypeAlias = Literal["number", "boolean"]

BY_VALUE_HINT = r"by value, Y never ends: recurse with Z = `\f.(\x.x x) \x.f \v.x x v`"


def normal_forms(
    source: Source,
    limits: Limits = DEFAULT_LIMITS,
    *,
    by_value: bool = False,
    decoding: Decoding | None = None,
) -> Iterator[str]:
    """Each term's normal form, or its value `by_value`, as one line. Each has `limits` anew."""
    file = read_file(source)
    require_term(file)
    compiled = CompiledTerms(file, limits, by_value=by_value)
    read = compiled.closure if by_value and not decoding else compiled.normal_form
    for index, linked in enumerate(file.terms):
        with _explaining_limits(linked.term.span, by_value=by_value):
            result = read(index)
        if decoding:
            yield _decode(result, decoding, linked.term.span)
        else:
            yield print_term(as_term(result))


@contextmanager
def _explaining_limits(term: Span, *, by_value: bool) -> Iterator[None]:
    """Says which term reached a limit, and why a lambda term might."""
    try:
        yield
    except LimitError as error:
        message, place, general_hint, calls, *_ = error.diagnostics[0]
        if isinstance(error, TooLarge):
            hint = "the term may grow without end, as a fixed-point combinator does"
        else:
            hint = BY_VALUE_HINT if by_value else "the term may have no normal form"
        if "--max-steps" in (general_hint or ""):
            hint += "; if it does end, raise --max-steps"
        if isinstance(place, Span) and not term.start <= place.start < term.end:
            calls = calls if calls and calls[-1] == term else [*calls, term]
        raise LimitError(Diagnostic(message, place or term, hint, calls)) from None


def _decode(result: Result, decoding: Decoding, term: Span) -> str:
    if decoding == "number":
        decoded, hint = as_number(result), "a Church numeral is `\\f.\\x.f (f ... x)`"
    else:
        decoded, hint = as_boolean(result), "true is `\\a.\\b.a`, and false is `\\a.\\b.b`"
    if decoded is None:
        message = f"the result is not a {decoding}: {quoted(print_term(as_term(result)))}"
        raise RunError(Diagnostic(message, term, hint))
    return str(decoded).lower()
