r"""Church numerals. A small one is written out, and a large one is built by repeated doubling.

    3       \f.\x.f (f (f x))
    2n      \f.\x.n (\y.f (f y)) x
    2n + 1  \f.\x.f (n (\y.f (f y)) x)

Both spellings are values, have the same normal form, and apply `f` in the same order.
"""

from __future__ import annotations

from functools import partial

from translators.lambda_calculus.syntax import Abstraction, Application, Term, Variable
from visicalc.diagnostics import Diagnostic, LimitError

LARGEST_WRITTEN_OUT = 1000
MOST_DIGITS = 100

_LARGEST_SEED = 3
"""A large numeral is halved until it is no larger than this."""


def church_numeral(digits: Variable) -> Term:
    """The numeral that `digits` spells. Each of its parts has the span of `digits`."""
    if len(digits.name) > MOST_DIGITS:
        message = f"this numeral is past the limit of {MOST_DIGITS} digits"
        raise LimitError(Diagnostic(message, digits.span))
    apply = partial(Application, span=digits.span)
    abstract = partial(Abstraction, span=digits.span)
    f, x, y = (Variable(name, span=digits.span) for name in "fxy")

    def spell(number: int, largest: int) -> Term:
        body: Term = x
        if number > largest:
            half = spell(number // 2, _LARGEST_SEED)
            body = apply(apply(half, abstract("y", apply(f, apply(f, y)))), x)
            number %= 2
        for _ in range(number):
            body = apply(f, body)
        return abstract("f", abstract("x", body))

    return spell(int(digits.name), LARGEST_WRITTEN_OUT)
