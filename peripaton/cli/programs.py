"""From the command line's input to a checked program."""

from __future__ import annotations

from typing import TYPE_CHECKING

from peripaton.cli.inputs import UsageError
from peripaton.translation import FJ_ONLY_RUNS, Input, as_visicalc

if TYPE_CHECKING:
    from visicalc.checker import CheckedProgram


def refuse_fj(given: Input) -> Input:
    if given.language == "fj":
        raise UsageError(FJ_ONLY_RUNS)
    return given


def checked_visicalc(given: Input) -> CheckedProgram:
    return as_visicalc(refuse_fj(given))
