"""`peripaton check`: static errors only."""

from __future__ import annotations

import argparse

from peripaton.cli.inputs import add_input, input_names, read_named
from peripaton.console import report
from peripaton.translation import Input, as_visicalc
from visicalc.diagnostics import Error

EXAMPLES = """examples:
  peripaton check examples/*.vc
  peripaton check -e 'A : visitor { x; } new A[]'

Prints nothing when all is well. A file with errors does not stop the others."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser, many=True)


def execute(options: argparse.Namespace) -> int:
    status = 0
    for name in input_names(options):
        try:
            _check(read_named(name, options, "peripaton"))
        except Error as error:
            status = max(status, report(error))
    return status


def _check(given: Input) -> None:
    match given.language:
        case "visicalc":
            as_visicalc(given)
        case "peripaton":
            from peripaton.loader import Loader

            Loader().load(given.source)
        case "lambda":
            from translators.lambda_calculus.translation import check_source

            check_source(given.source)
        case "fj":
            from translators.featherweight_java.checker import check
            from translators.featherweight_java.parser import parse

            check(parse(given.source))
