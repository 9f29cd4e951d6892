"""`peripaton repl`, which is also what `peripaton` alone does."""

from __future__ import annotations

import argparse

from peripaton.cli.inputs import add_input, add_max_depth, add_max_steps, add_strict, read_input
from peripaton.languages import PERIPATON, VISITOR_LANGUAGES
from visicalc.limits import Limits

EXAMPLES = r"""examples:
  peripaton
  peripaton examples/peano.vc
  printf '6 * 7\nit + 1\n' | peripaton

FILE is loaded first, as by :load. At the prompt, :help lists the commands. The limits apply to
each entry afresh. Piped input gets only its results, and goes on after an error."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_max_steps(parser)
    add_max_depth(parser)
    add_strict(parser)


def execute(options: argparse.Namespace) -> int:
    has_source = options.file is not None or options.inline is not None
    first = read_input(options, PERIPATON).require(*VISITOR_LANGUAGES) if has_source else None
    from peripaton.repl.loop import run_repl

    return run_repl(Limits(options.max_steps, options.max_depth, options.strict), first)
