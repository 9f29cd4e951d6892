"""`peripaton translate`: chains the translators from the source's language to the target."""

from __future__ import annotations

import argparse
import os

from peripaton.cli.inputs import Input, UsageError, add_input, read_input
from peripaton.cli.output import write_result
from peripaton.cli.programs import checked_visicalc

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
        choices=["visicalc", "fj", "java", "python"],
        default="visicalc",
        help="the target language (default: visicalc)",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write the result to FILE")
    parser.add_argument(
        "--optimize",
        action="store_true",
        help="merge identical classes and drop dead ones, where behaviour allows",
    )


def execute(options: argparse.Namespace) -> int:
    given = read_input(options, "lambda")
    path, output = given.source.path, options.output
    if path and output and os.path.exists(output) and os.path.samefile(path, output):
        raise UsageError(f"the output would overwrite the source, {output}")
    write_result(translate(given, options.to, optimize=options.optimize), output)
    return 0


def translate(given: Input, target: str, *, optimize: bool = False) -> str:
    if given.language == "peripaton" and target == "python":
        from peripaton.compiler.standalone import to_python as peripaton_to_python
        from peripaton.loader import Loader

        return peripaton_to_python(Loader().load(given.source))
    program = checked_visicalc(given)
    if optimize:
        from visicalc import checker, optimizer

        program = checker.check(optimizer.optimize(program))
    if target == "python":
        from translators.python.calculus import to_python

        return to_python(program)
    if target == "fj":
        from translators.featherweight_java.translation import to_fj

        return to_fj(program)
    if target == "java":
        from translators.featherweight_java.java import to_java

        return to_java(program)
    from visicalc.printer import print_program

    return print_program(program.syntax)
