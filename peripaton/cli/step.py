"""`peripaton step`: each reduction, with the redex marked and the method that dispatch chose."""

from __future__ import annotations

import argparse

from peripaton.cli.inputs import (
    add_input,
    add_max_depth,
    add_max_steps,
    add_notation,
    read_input,
    stated_language,
)
from peripaton.cli.language_hint import hinting_at_from
from peripaton.languages import PERIPATON, VISICALC
from visicalc.limits import Limits

EXAMPLES = r"""examples:
  peripaton step examples/booleans.vc
  peripaton step -e 'def f = fn n -> if n = 0 then 1 else n * (f n - 1)  (f 3)'
  peripaton step --from lambda --max-steps 5 -e '(\x.x x) (\x.x x)'

VisiCalc follows the paper's small-step relation. So does a lambda term's translation, with the
term that each step stands for. Peripaton is shown as a tree of invocations.
Inline source is VisiCalc if it can be, and otherwise Peripaton."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_max_steps(parser)
    add_max_depth(parser)
    parser.add_argument(
        "--library", action="store_true", help="show invocations inside the standard library too"
    )
    parser.add_argument("--full", action="store_true", help="elide no term or value, however long")
    add_notation(parser)


def execute(options: argparse.Namespace) -> int:
    given = read_input(options, PERIPATON)
    from peripaton.explain.page import Page
    from peripaton.explain.programs import show_steps

    calculus = given._replace(language=VISICALC)
    if not stated_language(options.file, options) and calculus.is_sound():
        given = calculus
    limits = Limits(options.max_steps, options.max_depth)
    with hinting_at_from(given, options):
        show_steps(Page(full=options.full), given, limits, library=options.library)
    return 0
