"""`peripaton check`: static errors only."""

from __future__ import annotations

import argparse
import os
from functools import cache

from peripaton.cli.inputs import add_input, add_notation, input_names, read_named
from peripaton.console import report
from peripaton.languages import PERIPATON
from visicalc.diagnostics import Diagnostic, Error, StaticError
from visicalc.source import Span

EXAMPLES = """examples:
  peripaton check examples/
  peripaton check -e 'A : visitor { x; } new A[]'

A folder stands for the .per, .vc, .lam and .fj files under it. A .java file that is named is
Featherweight Java, and needs no main expression.
Prints nothing when all is well. A file with errors does not stop the others."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser, many=True)
    add_notation(parser)


def execute(options: argparse.Namespace) -> int:
    findings = _Findings()
    checker_for = cache(lambda language: language.start_checking())
    for name in input_names(options, findings.report):
        try:
            source, language = read_named(name, options, PERIPATON)
            findings.report(StaticError(*checker_for(language)(source)))
        except Error as error:
            findings.report(error)
    return findings.status


class _Findings:
    """Prints each diagnostic once, though a file may be both named and imported."""

    def __init__(self) -> None:
        self.status = 0
        self._seen: set[tuple[str, int, str]] = set()

    def report(self, error: Error) -> None:
        by_identity = {_identity(each): each for each in error.diagnostics}
        new = [each for identity, each in by_identity.items() if identity not in self._seen]
        self._seen.update(by_identity)
        report(Error(*new))
        if any(each.severity == "error" for each in new):
            self.status = max(self.status, error.exit_status)


def _identity(diagnostic: Diagnostic) -> tuple[str, int, str]:
    place = diagnostic.place
    if isinstance(place, Span):
        file, offset = place.source.path or place.source.name, place.start
    else:
        file, offset = place or "", 0
    return os.path.abspath(file), offset, diagnostic.message
