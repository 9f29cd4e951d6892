"""`peripaton repl`, which is also what `peripaton` alone does."""

from __future__ import annotations

import argparse

from peripaton.cli.inputs import (
    add_input,
    add_max_depth,
    add_max_steps,
    add_notation,
    add_strict,
    notation_of,
    read_input,
    refuse_notation,
    stated_language,
)
from peripaton.languages import LAMBDA, PERIPATON, VISITOR_LANGUAGES
from translators.lambda_calculus.notation import PLAIN
from visicalc.limits import Limits

EXAMPLES = r"""examples:
  peripaton
  peripaton examples/peano.vc
  peripaton repl --from lambda --prelude
  printf '6 * 7\nit + 1\n' | peripaton

FILE is loaded first, as by :load. At the prompt, :help lists the commands. The limits apply to
each entry afresh. Piped input gets only its results, and goes on after an error.
The prompt takes lambda terms if you give a notation, or --from lambda with no FILE."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_max_steps(parser)
    add_max_depth(parser)
    add_strict(parser)
    add_notation(parser)


def execute(options: argparse.Namespace) -> int:
    has_source = options.file is not None or options.inline is not None
    first = read_input(options, PERIPATON).require(*VISITOR_LANGUAGES) if has_source else None
    language, notation = stated_language(options.file, options), notation_of(options)
    if language and language.notation is None:
        refuse_notation(options, language)
    reads_terms = notation != PLAIN or (language is LAMBDA and not has_source)
    from peripaton.repl.loop import run_repl

    limits = Limits(options.max_steps, options.max_depth, options.strict)
    return run_repl(limits, first, notation if reads_terms else None)
