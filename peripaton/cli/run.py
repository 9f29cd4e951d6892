"""`peripaton run`: runs a program on either engine, and prints its value."""

from __future__ import annotations

import argparse

from peripaton.cli.inputs import (
    UsageError,
    add_input,
    add_max_depth,
    add_max_steps,
    add_notation,
    add_strict,
    attach_inline_text,
    read_input,
    refuse_notation,
)
from peripaton.cli.language_hint import hinting_at_from
from peripaton.languages import PERIPATON, Input
from peripaton.running import RunSettings
from visicalc.limits import Limits

EXAMPLES = r"""examples:
  peripaton run examples/peano.vc
  peripaton run -e '6 * 7'
  peripaton run --from lambda --max-steps 1000 -e '(\x.x x) (\x.x x)'
  peripaton run -m grammars variants 10-3-1

Options go before FILE or MODULE; all that follows is the program's.
Inline source is Peripaton unless --from says otherwise."""

_TAKE_A_VALUE = frozenset({"-e", "--inline", "--from", "--engine", "--max-steps", "--max-depth"})


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "peripaton run [OPTION...] (FILE | -e TEXT | -m MODULE) [ARG...]"
    add_input(parser)
    parser.add_argument("-m", dest="module", help="run a module of the standard library")
    parser.add_argument(
        "--engine",
        choices=["compiled", "reference"],
        default="compiled",
        help="compiled (the default) is fast; reference follows the paper rule by rule",
    )
    add_max_steps(parser)
    add_max_depth(parser)
    add_strict(parser)
    add_notation(parser)


def parse(parser: argparse.ArgumentParser, words: list[str]) -> argparse.Namespace:
    """Separates our options from the program's arguments, which argparse alone cannot do."""
    end, inline = 0, False
    while end < len(words) and _is_plain_option(words[end]):
        inline |= words[end].startswith(("-e", "--inline"))
        end += 2 if words[end] in _TAKE_A_VALUE else 1
    marker = words[end : end + 1]
    if inline:
        ours, theirs = words[:end], words[end + (marker == ["--"]) :]
    else:
        end += 2 if marker in (["-m"], ["--"]) else 1
        ours, theirs = words[:end], words[end:]
    options = parser.parse_args(attach_inline_text(ours))
    options.arguments = theirs
    return options


def _is_plain_option(word: str) -> bool:
    """Whether more of our options may follow it. After FILE or `-m`, all belongs to the program."""
    return word.startswith("-") and word not in ("-", "--") and not word.startswith("-m")


def execute(options: argparse.Namespace) -> int:
    if options.module is None:
        given = read_input(options, PERIPATON)
    else:
        from peripaton.stdlib_files import read_library_module

        refuse_notation(options, PERIPATON)
        given = Input(read_library_module(options.module), PERIPATON)
    if options.arguments and not given.language.load_module:
        extra = options.arguments[0]
        raise UsageError(f"`{extra}` follows a program that takes no arguments; options go before")
    limits = Limits(options.max_steps, options.max_depth, options.strict)
    settings = RunSettings(limits, options.arguments, reference=options.engine == "reference")
    with hinting_at_from(given, options):
        given.language.run(given.source, settings)
    return 0
