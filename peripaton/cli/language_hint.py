"""Inline source is a lambda term to `translate` and Peripaton to the others, which can surprise."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from contextlib import contextmanager

from peripaton.languages import Input, check_input, language_of
from visicalc.diagnostics import Error, StaticError

_KINDS = {"lambda": "a lambda term", "peripaton": "Peripaton or VisiCalc"}


@contextmanager
def hinting_at_from(given: Input, options: argparse.Namespace) -> Iterator[None]:
    """Where nothing said the language, and the source is sound in the other, names `--from`."""
    try:
        yield
    except StaticError as error:
        other = given._replace(language="peripaton" if given.language == "lambda" else "lambda")
        if options.language or language_of(options.file or "") or not _is_sound(other):
            raise
        first = error.diagnostics[0]
        advice = f"for {_KINDS[other.language]}, give `--from {other.language}`"
        # A slip in a function may be no more than a habit from the lambda calculus.
        keeps_hint = first.hint and other.language == "lambda"
        hint = f"{first.hint}; {advice}" if keeps_hint else advice
        raise StaticError(first._replace(hint=hint)) from None


def _is_sound(given: Input) -> bool:
    if given.language == "lambda" and not any(sign in given.source.text for sign in "\\λ"):
        return False  # Any row of words is a term.
    try:
        check_input(given)
    except Error:
        return False
    return True
