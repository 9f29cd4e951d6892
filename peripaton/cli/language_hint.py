"""Suggests `--from`: `translate` reads inline source as a lambda term, and `run` as Peripaton."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from contextlib import contextmanager

from peripaton.cli.inputs import stated_language
from peripaton.languages import LAMBDA, PERIPATON, Input
from visicalc.diagnostics import StaticError

_KINDS = {LAMBDA: "a lambda term", PERIPATON: "Peripaton or VisiCalc"}


@contextmanager
def hinting_at_from(given: Input, options: argparse.Namespace) -> Iterator[None]:
    """Context manager: suggests `--from` if the source would be right in the other language."""
    try:
        yield
    except StaticError as error:
        other = given._replace(language=PERIPATON if given.language is LAMBDA else LAMBDA)
        if stated_language(options.file, options) or not _is_sound(other):
            raise
        first = error.diagnostics[0]
        advice = f"for {_KINDS[other.language]}, give `--from {other.language.name}`"
        # `\x.x` may be meant as Peripaton, and then the hint about `fn` is the useful one.
        keeps_hint = first.hint and other.language is LAMBDA
        hint = f"{first.hint}; {advice}" if keeps_hint else advice
        raise StaticError(first._replace(hint=hint)) from None


def _is_sound(given: Input) -> bool:
    if given.language is LAMBDA and not any(sign in given.source.text for sign in "\\λ"):
        return False  # Any sequence of words parses as a term, so we also ask for a lambda.
    return given.is_sound()
