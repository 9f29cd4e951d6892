"""`peripaton check`: static errors only."""

from __future__ import annotations

import argparse

from peripaton.cli.inputs import add_input, input_names, read_named
from peripaton.console import report
from peripaton.languages import check_input
from visicalc.diagnostics import Error

EXAMPLES = """examples:
  peripaton check examples/
  peripaton check -e 'A : visitor { x; } new A[]'

A folder stands for the .per, .vc, .lam and .fj files under it.
Prints nothing when all is well. A file with errors does not stop the others."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser, many=True)


def execute(options: argparse.Namespace) -> int:
    statuses = [0]
    for name in input_names(options, lambda error: statuses.append(report(error))):
        try:
            check_input(read_named(name, options, "peripaton"))
        except Error as error:
            statuses.append(report(error))
    return max(statuses)
