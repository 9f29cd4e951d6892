"""`peripaton check`: errors and warnings, without running anything."""

from __future__ import annotations

import argparse
import gc
import os
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

from peripaton.cli.inputs import add_input, add_notation, input_names, read_named
from peripaton.console import report
from peripaton.garbage import collector_paused
from peripaton.languages import PERIPATON
from visicalc.diagnostics import Diagnostic, Error
from visicalc.source import Span

if TYPE_CHECKING:
    from peripaton.analysis.review import Review

EXAMPLES = """examples:
  peripaton check examples/
  peripaton check -e 'A : visitor { x; } new A[]'
  peripaton check --strict -e 'import lists (map [1, 2] <3>)'

A folder stands for the .per, .vc, .lam and .fj files under it. A .java file that is named is
Featherweight Java, and needs no main expression.
Prints nothing when all is well. A file with errors does not stop the others.
The comment `// peripaton: ignore[CODE]` silences a warning on its line."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser, many=True)
    add_notation(parser)
    add = parser.add_argument
    add("--strict", action="store_true", help="exit with status 1 if there is a warning")
    add("--symmetric", action="store_true", help="warn where symmetric dispatch would be ambiguous")
    add("--json", action="store_true", help="print each diagnostic as a line of JSON")
    add("--no-warnings", action="store_true", help="report errors alone, which is quicker")


def execute(options: argparse.Namespace) -> int:
    output = _Output(options)
    checker_for = cache(lambda language: language.start_checking())
    review: Review | None = None
    for name in input_names(options, output.report):
        try:
            source, language = read_named(name, options, PERIPATON)
            if language.add_to_review and not options.no_warnings:
                review = review or _new_review()
                output.show(language.add_to_review(review, source))
            else:
                output.show(checker_for(language)(source))
        except Error as error:
            output.report(error)
    if review:
        with collector_paused():  # The analysis's graph is all in use.
            output.show(review.warnings(symmetric=options.symmetric))
            gc.freeze()  # With `unfreeze`, moves the graph to the oldest generation without a scan.
            gc.unfreeze()
    return output.status


def _new_review() -> Review:
    from peripaton.analysis.review import Review

    return Review()


class _Output:
    """Prints each diagnostic once, though a file may be both named and imported."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.status = 0
        self._options = options
        self._seen: set[tuple[str, int, str]] = set()

    def report(self, error: Error) -> None:
        self.show(error.diagnostics, error.exit_status)

    def show(self, diagnostics: Iterable[Diagnostic], status: int = 1) -> None:
        for each in diagnostics:
            is_error = each.severity == "error"
            if _identity(each) in self._seen or (self._options.no_warnings and not is_error):
                continue
            self._seen.add(_identity(each))
            if is_error or self._options.strict:
                self.status = max(self.status, status)
            if self._options.json:
                print(_as_json(each))
            else:
                report(Error(each))


def _identity(diagnostic: Diagnostic) -> tuple[str, int, str]:
    place = diagnostic.place
    if isinstance(place, Span):
        file, offset = place.source.path or place.source.name, place.start
    else:
        file, offset = place or "", 0
    return os.path.abspath(file), offset, diagnostic.message


def _as_json(diagnostic: Diagnostic) -> str:
    import json

    related = [{**_where(span), "message": message} for message, span in diagnostic.related]
    record = {
        **_where(diagnostic.place),
        "severity": diagnostic.severity,
        "code": diagnostic.code,
        "message": diagnostic.message,
        "hint": diagnostic.hint,
        "related": related,
    }
    return json.dumps(record)


def _where(place: Span | str | None) -> dict[str, str | int | None]:
    """A file of the standard library is given by its path, which a tool can open."""
    keys = ("line", "column", "end_line", "end_column")
    if not isinstance(place, Span):
        return {"file": place, **dict.fromkeys(keys)}
    source = place.source
    file = source.path if source.path and source.name.startswith("<stdlib>") else source.name
    numbers = (*source.position(place.start), *source.position(place.end))
    return {"file": file, **dict(zip(keys, numbers, strict=True))}
