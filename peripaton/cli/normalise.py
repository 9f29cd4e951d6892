"""`peripaton lambda`: prints each term's normal form, one a line."""

from __future__ import annotations

import argparse

from peripaton.cli.inputs import add_input, count, read_input
from peripaton.languages import (
    LAMBDA,
)
from visicalc.limits import Limits

EXAMPLES = r"""examples:
  peripaton lambda -e '(\x y.x) y'
  peripaton lambda --as number examples/factorial.lam
  peripaton lambda --by-value -e '(\x y.x) \z.z'
  peripaton lambda --max-steps 1000 -e '(\x.x x) (\x.x x)'

A term is \x.body or λx.body, an application, a let or a Church numeral in digits. It may have
free variables. A file holds terms and definitions (name = term), one a line or parted by `;`."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument(
        "--by-value",
        action="store_true",
        help="run the paper's translation as it is, and print the closure as a term",
    )
    parser.add_argument(
        "--as", dest="decoding", choices=["number", "boolean"], help="decode a Church value"
    )
    parser.add_argument(
        "--max-steps", type=count, metavar="N", help="allow each term exactly N beta-reductions"
    )


def execute(options: argparse.Namespace) -> int:
    source = read_input(options, LAMBDA).require(LAMBDA).source
    from translators.lambda_calculus.normaliser import normal_forms

    limits = Limits(options.max_steps)
    for line in normal_forms(source, limits, by_value=options.by_value, decoding=options.decoding):
        # The next term may never end.
        print(line, flush=True)
    return 0
