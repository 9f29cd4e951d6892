"""From a source in any of our languages to a checked program."""

from __future__ import annotations

from typing import TYPE_CHECKING

from peripaton.cli.inputs import Input, UsageError

if TYPE_CHECKING:
    from visicalc.checker import CheckedProgram


def checked_visicalc(given: Input) -> CheckedProgram:
    """The input as VisiCalc: as it is, translated from a lambda term, or lowered."""
    from visicalc.checker import check

    match given.language:
        case "visicalc":
            from visicalc.parser import parse

            return check(parse(given.source))
        case "lambda":
            from translators.lambda_calculus.translation import translate_source

            return check(translate_source(given.source))
        case "peripaton":
            from peripaton.loader import Loader
            from peripaton.lowering import lower_to_visicalc

            return check(lower_to_visicalc(Loader().load(given.source)))
        case "fj":
            raise UsageError("Featherweight Java can only be run and checked")
