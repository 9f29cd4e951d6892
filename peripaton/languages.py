"""Chains the translators, from a source in any of our languages to a target."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import listed
from visicalc.source import Source

if TYPE_CHECKING:
    from peripaton.frontend.modules import CheckedModule
    from visicalc.checker import CheckedProgram

Language: TypeAlias = Literal["lambda", "visicalc", "peripaton", "fj"]

EXTENSIONS: dict[str, Language] = {
    ".lam": "lambda",
    ".vc": "visicalc",
    ".per": "peripaton",
    ".fj": "fj",
}
TARGETS = ("visicalc", "fj", "java", "python")
VISITOR_LANGUAGES: tuple[Language, ...] = ("peripaton", "visicalc", "lambda")
"""Those that `as_visicalc` takes."""
_NAMES: dict[Language, str] = {
    "lambda": "lambda terms",
    "visicalc": "VisiCalc",
    "peripaton": "Peripaton",
    "fj": "Featherweight Java",
}


class WrongLanguage(Error):
    """Nothing is wrong with the source. It was given to the wrong command, which is wrong usage."""

    exit_status = 2

    def __init__(self, given: Input, taken: Sequence[Language]) -> None:
        names = listed([_NAMES[language] for language in taken], "or")
        message = f"this command takes {names}, not {_NAMES[given.language]}"
        hint = "`peripaton run` and `peripaton check` take all four languages"
        super().__init__(Diagnostic(message, given.source.name, hint))


class Input(NamedTuple):
    source: Source
    language: Language

    def require(self, *taken: Language) -> Input:
        if self.language not in taken:
            raise WrongLanguage(self, taken)
        return self


def language_of(file: str) -> Language | None:
    return EXTENSIONS.get(os.path.splitext(file)[1].lower())


def check_input(given: Input) -> None:
    """Raises the static errors of a source in any language."""
    match given.language:
        case "visicalc":
            as_visicalc(given)
        case "peripaton":
            _loaded(given.source)
        case "lambda":
            from translators.lambda_calculus.translation import check_source

            check_source(given.source)
        case "fj":
            from translators.featherweight_java.checker import check
            from translators.featherweight_java.parser import parse

            check(parse(given.source))


def as_visicalc(given: Input) -> CheckedProgram:
    """The input as VisiCalc: as it is, translated from a lambda term, or lowered."""
    from visicalc.checker import check

    match given.language:
        case "visicalc":
            from visicalc.parser import parse

            return check(parse(given.source))
        case "lambda":
            from translators.lambda_calculus.translation import translate_source

            return check(translate_source(given.source))
        case "peripaton":
            from peripaton.lowering import lower_to_visicalc

            return check(lower_to_visicalc(_loaded(given.source)))
        case "fj":
            raise WrongLanguage(given, VISITOR_LANGUAGES)


def translate(given: Input, target: str, *, optimize: bool = False) -> str:
    if given.language == "peripaton":
        return translate_module(_loaded(given.source), target, optimize=optimize)
    return _translate_program(as_visicalc(given), target, optimize=optimize)


def translate_module(module: CheckedModule, target: str, *, optimize: bool = False) -> str:
    if target == "python":
        from peripaton.compiler.standalone import to_python

        return to_python(module)
    from peripaton.lowering import lower_with_notation
    from visicalc.checker import check

    syntax, printed = lower_with_notation(module)
    return _translate_program(check(syntax), target, printed, optimize=optimize)


def _loaded(source: Source) -> CheckedModule:
    from peripaton.frontend.loader import Loader

    return Loader().load(source)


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
