"""`peripaton dispatch`: which method each pair of classes gets, and why."""

from __future__ import annotations

import argparse
import unicodedata

from peripaton.cli.inputs import UsageError, add_input, add_notation, read_input, report_warning
from peripaton.cli.language_hint import hinting_at_from
from peripaton.languages import PERIPATON
from visicalc.source.encoding import argument_bytes

EXAMPLES = """examples:
  peripaton dispatch examples/asymmetric_dispatch.vc
  peripaton dispatch examples/asymmetric_dispatch.vc Decorator Square
  peripaton dispatch --dot examples/asymmetric_dispatch.vc | dot -Tsvg -o classes.svg

With VISITOR, only that class's rows. With ACCEPTOR too, the search for that pair's method.
The program is checked, and not run."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "peripaton dispatch [OPTION...] (FILE | -e TEXT) [VISITOR [ACCEPTOR]]"
    add_input(parser)
    parser.add_argument("classes", nargs="*", metavar="CLASS", help="a visitor, then an acceptor")
    parser.add_argument("--dot", action="store_true", help="draw the hierarchy, for Graphviz")
    parser.add_argument("--full", action="store_true", help="leave nothing out, however long")
    add_notation(parser)


def execute(options: argparse.Namespace) -> int:
    names = options.classes
    if options.inline is not None and options.file is not None:
        names, options.file = [options.file, *names], None
    if len(names) > 2:
        raise UsageError("give at most two classes: a visitor and an acceptor")
    if names and options.dot:
        raise UsageError("--dot draws every class, so it takes no names")
    given = read_input(options, PERIPATON)
    from peripaton.explain.hierarchy import dot_lines
    from peripaton.explain.page import Page
    from peripaton.explain.programs import classes_of, show_dispatch

    with hinting_at_from(given, options):
        classes = classes_of(given, report_warning)
    page = Page(full=options.full)
    if options.dot:
        page.write(*dot_lines(classes.naming, classes.hierarchy(classes.own)))
    else:
        show_dispatch(page, classes, [classes.named(_as_name(word)) for word in names])
    return 0


def _as_name(word: str) -> str:
    return unicodedata.normalize("NFC", argument_bytes(word).decode("utf-8", "replace"))
