r"""From a source of lambda terms to their printed results.

>>> list(normal_forms(Source(r"twice = \f x.f (f x); twice twice; twice g")))
['\\x.\\x1.x (x (x (x x1)))', '\\x.g (g x)']
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from translators.lambda_calculus.definitions import read_file, require_term
from translators.lambda_calculus.notation import PLAIN, Notation, Warn
from translators.lambda_calculus.results import Decoding, TooLarge, print_result
from translators.lambda_calculus.running import CompiledTerms
from visicalc.diagnostics import Diagnostic, LimitError
from visicalc.limits import DEFAULT_LIMITS, Limits
from visicalc.source import Source, Span

BY_VALUE_HINT = r"by value, Y never ends: recurse with Z = `\f.(\x.x x) \x.f \v.x x v`"


def normal_forms(
    source: Source,
    limits: Limits = DEFAULT_LIMITS,
    *,
    by_value: bool = False,
    decoding: Decoding | None = None,
    notation: Notation = PLAIN,
    warn: Warn | None = None,
) -> Iterator[str]:
    """A line for each term: its normal form or, `by_value`, its value. Limits are per term."""
    file = read_file(source, notation, warn, by_value=by_value)
    require_term(file)
    compiled = CompiledTerms(file, limits, by_value=by_value)
    read = compiled.closure if by_value and not decoding else compiled.normal_form
    for index, linked in enumerate(file.terms):
        with _explaining_limits(linked.term.span, by_value=by_value):
            result = read(index)
        yield print_result(result, decoding, linked.term.span)


@contextmanager
def _explaining_limits(term: Span, *, by_value: bool) -> Iterator[None]:
    """Context manager: adds to a limit error the term that caused it, and the likely reason."""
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
