"""`peripaton translate`: chains the translators from the source's language to the target."""

from __future__ import annotations

import argparse

from peripaton.cli.inputs import add_input, add_notation, read_input, report_warning
from peripaton.cli.language_hint import hinting_at_from
from peripaton.cli.output import add_output, output_path, write_result
from peripaton.languages import LAMBDA
from peripaton.targets import TARGETS, translate

EXAMPLES = r"""examples:
  peripaton translate -e '\f.\x.f x'
  peripaton translate --optimize -e '\f.(\x.f (x x)) (\x.f (x x))'
  peripaton translate examples/peano.vc --to python -o peano.py
  peripaton translate examples/peano.vc --to java -o Main.java

Inline source is a lambda term unless --from says otherwise."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument(
        "--to",
        choices=TARGETS,
        default="visicalc",
        help="the target language (default: visicalc)",
    )
    add_output(parser)
    parser.add_argument(
        "--optimize",
        action="store_true",
        help="merge identical classes and drop dead ones, where behaviour allows",
    )
    add_notation(parser)


def execute(options: argparse.Namespace) -> int:
    given = read_input(options, LAMBDA)
    output = output_path(options, given.source)
    with hinting_at_from(given, options):
        text = translate(given, options.to, optimize=options.optimize, warn=report_warning)
    write_result(text, output)
    return 0
