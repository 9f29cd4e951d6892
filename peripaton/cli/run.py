"""`peripaton run`: runs a program on either engine, and prints its value."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from contextlib import contextmanager

from peripaton.cli.inputs import (
    UsageError,
    add_input,
    add_max_depth,
    add_max_steps,
    add_strict,
    attach_inline_text,
    read_input,
)
from peripaton.cli.language_hint import hinting_at_from
from peripaton.compiler.cache import compilation_key, load_compiled, store_compiled
from peripaton.languages import Input, as_visicalc
from translators.python.engine import run_unit
from translators.python.meter import needs_meter
from translators.python.runtime import show
from translators.python.units import CodeUnit
from visicalc.diagnostics import LimitError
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


def parse(parser: argparse.ArgumentParser, words: list[str]) -> argparse.Namespace:
    """Parts our options from the program's arguments, which argparse alone cannot do."""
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
    """One that more of our options may follow."""
    return word.startswith("-") and word not in ("-", "--") and not word.startswith("-m")


def execute(options: argparse.Namespace) -> int:
    if options.module is None:
        given = read_input(options, "peripaton")
    else:
        from peripaton.stdlib_files import read_library_module

        given = Input(read_library_module(options.module), "peripaton")
    limits = Limits(options.max_steps, options.max_depth, options.strict)
    reference = options.engine == "reference"
    if given.language == "peripaton":
        with hinting_at_from(given, options):
            _run_peripaton(given, limits, options.arguments, reference=reference)
    elif options.arguments:
        extra = options.arguments[0]
        raise UsageError(f"`{extra}` follows a program that takes no arguments; options go before")
    elif given.language == "fj":
        from translators.featherweight_java.semantics import run_source

        print(run_source(given.source, limits))
    else:
        print(_run_visicalc(given, limits, reference=reference))
    return 0


def _run_visicalc(given: Input, limits: Limits, *, reference: bool) -> str:
    if reference:
        from visicalc.semantics import evaluate, show_value

        program = as_visicalc(given)
        with _hinting_at_call_by_value(given):
            return show_value(evaluate(program, limits))
    unit = _compiled_visicalc(given, needs_meter(limits))
    with _hinting_at_call_by_value(given):
        return show(run_unit(unit, given.source, limits))


@contextmanager
def _hinting_at_call_by_value(given: Input) -> Iterator[None]:
    try:
        yield
    except LimitError as error:
        if given.language != "lambda":
            raise
        from translators.lambda_calculus.normaliser import BY_VALUE_HINT

        raise LimitError(error.diagnostics[0]._replace(hint=BY_VALUE_HINT)) from None


def _run_peripaton(given: Input, limits: Limits, arguments: list[str], *, reference: bool) -> None:
    from peripaton.engines import start_engine
    from peripaton.runtime.printing import print_result

    engine = start_engine(limits, arguments, reference=reference)
    print_result(engine.run_source(given.source))


def _compiled_visicalc(given: Input, metered: bool) -> CodeUnit:
    key = compilation_key(given.source, given.language, metered)
    if cached := load_compiled(key):
        return CodeUnit(*cached)
    from translators.python.calculus import compile_program

    unit = compile_program(as_visicalc(given), metered=metered)
    store_compiled(key, tuple(unit))
    return unit
