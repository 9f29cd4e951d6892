"""`peripaton lower`: rewrites a program without some of Peripaton's constructs."""

from __future__ import annotations

import argparse

from peripaton.cli.inputs import add_input, add_notation, read_input, report_warning
from peripaton.cli.output import add_output, output_path, write_result
from peripaton.formatter.formatting import format_source
from peripaton.languages import PERIPATON
from peripaton.lowering import STAGES, lower
from visicalc.printer import print_program
from visicalc.source import Source

EXAMPLES = """examples:
  peripaton lower --remove fields examples/translator/symbols.per
  peripaton lower --remove lets -e 'let a = new visitor[] in (a a) end'
  peripaton lower --remove lets examples/translator/numerals.per -o numerals.vc

The result is one file that prints what the program prints. After `lets`, a program without
symbols, primitives or `if` is pure VisiCalc."""

_LONGEST_TO_FORMAT = 200_000
"""A longer result is not formatted: no one would read it, and that takes longer than lowering."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument(
        "--remove",
        choices=STAGES,
        required=True,
        help="fields: {e}.x; extras: those, <x, y> and this; lets: all those and let",
    )
    add_output(parser)
    add_notation(parser)


def execute(options: argparse.Namespace) -> int:
    given = read_input(options, PERIPATON)
    output = output_path(options, given.source)
    if load_module := given.language.load_module:
        text = lower(load_module(given.source), options.remove)
        if len(text) <= _LONGEST_TO_FORMAT:
            text = format_source(Source(text))
    else:
        text = print_program(given.as_visicalc(report_warning).syntax)
    write_result(text, output)
    return 0
