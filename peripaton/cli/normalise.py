"""`peripaton lambda`: reduces each term of a source, and prints its result or its steps."""

from __future__ import annotations

import argparse

from peripaton.cli.inputs import (
    UsageError,
    add_input,
    add_notation,
    count,
    notation_of,
    read_input,
    report_warning,
)
from peripaton.languages import LAMBDA
from translators.lambda_calculus.notation import STRATEGIES
from visicalc.limits import Limits

EXAMPLES = r"""examples:
  peripaton lambda -e '(\x y.x) y'
  peripaton lambda --trace --letters -e '(λxy.x)yz'
  peripaton lambda --count --strategy value -e '(\x.f x x) ((\y.y) a)'
  peripaton lambda --prelude --as number -e 'MULT 6 7'
  peripaton lambda --as number examples/factorial.lam

A term is \x.body or λx.body, an application, a let, a let rec or a Church numeral in digits. It
may have free variables. A file holds terms and definitions (name = term), on separate lines or
separated by `;`."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--trace", action="store_true", help="print every beta step")
    output.add_argument("--count", action="store_true", help="print only the number of beta steps")
    output.add_argument("--show-prelude", action="store_true", help="print the prelude, and exit")
    parser.add_argument(
        "--strategy",
        choices=STRATEGIES,
        help="which redex goes next: normal (the default) is the leftmost outermost, applicative "
        "the leftmost innermost; name and value never reduce under a \\",
    )
    parser.add_argument(
        "--by-value",
        action="store_true",
        help="run the paper's translation as it is, and print the closure as a term",
    )
    parser.add_argument(
        "--as", dest="decoding", choices=["number", "boolean"], help="decode a Church value"
    )
    parser.add_argument(
        "--max-steps",
        type=count,
        metavar="N",
        help="allow each term exactly N beta steps (default: 1,000 with --trace, or no limit)",
    )
    add_notation(parser)


def execute(options: argparse.Namespace) -> int:
    if options.show_prelude:
        from translators.lambda_calculus.prelude import prelude_text

        print(prelude_text(), end="")
        return 0
    if options.by_value and options.strategy not in (None, "value"):
        raise UsageError(f"--by-value contradicts --strategy {options.strategy}")
    if options.count and options.decoding:
        raise UsageError("--count prints no result, so there is nothing for --as to decode")
    source = read_input(options, LAMBDA).require(LAMBDA).source
    from peripaton.explain.lambda_terms import TermSettings, show_terms
    from peripaton.explain.page import Page

    settings = TermSettings(
        "trace" if options.trace else "count" if options.count else "result",
        "translation" if options.by_value else options.strategy or "normal",
        options.decoding,
        notation_of(options),
        Limits(options.max_steps),
    )
    show_terms(Page(), source, settings, report_warning)
    return 0
