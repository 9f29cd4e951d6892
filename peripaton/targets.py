"""Chains the translators, from a source in any of our languages to a target language."""

from __future__ import annotations

from typing import TYPE_CHECKING

from peripaton.languages import Input

if TYPE_CHECKING:
    from peripaton.frontend.modules import CheckedModule
    from translators.lambda_calculus.notation import Warn
    from visicalc.checker import CheckedProgram

TARGETS = ("visicalc", "fj", "java", "python")


def translate(
    given: Input, target: str, *, optimize: bool = False, warn: Warn | None = None
) -> str:
    if load_module := given.language.load_module:
        return translate_module(load_module(given.source), target, optimize=optimize)
    return _translate_program(given.as_visicalc(warn), target, optimize=optimize)


def translate_module(module: CheckedModule, target: str, *, optimize: bool = False) -> str:
    if target == "python":
        from peripaton.compiler.standalone import to_python

        return to_python(module)
    from peripaton.lowering import lower_with_notation
    from visicalc.checker import check

    syntax, printed = lower_with_notation(module)
    return _translate_program(check(syntax), target, printed, optimize=optimize)


def _translate_program(
    program: CheckedProgram, target: str, printed: dict[str, str] | None = None, *, optimize: bool
) -> str:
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

        return to_java(program, printed)
    from visicalc.printer import print_program

    return print_program(program.syntax)
