"""The four languages, each as a record of what it can do. Commands ask the record.

Each function imports what it needs when it is called, so that a command loads only the language
in use, and a cached program loads no parser at all.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from translators.lambda_calculus.notation import PLAIN, Notation, Warn
from visicalc.diagnostics import Diagnostic, Error, LimitError, StaticError
from visicalc.diagnostics.wording import listed
from visicalc.source import Source

if TYPE_CHECKING:
    from peripaton.analysis.review import Review
    from peripaton.explain.page import Page
    from peripaton.frontend.modules import CheckedModule
    from peripaton.running import RunSettings
    from translators.featherweight_java.checker import CheckedProgram as CheckedJava
    from visicalc.checker import CheckedProgram
    from visicalc.limits import Limits

Diagnose: TypeAlias = Callable[[Source], Sequence[Diagnostic]]
"""Gives all that is statically wrong with a source, without running it."""


class Language(NamedTuple):
    """An ability that a language lacks is None."""

    name: str
    """As `--from` takes it."""
    title: str
    """As messages write it."""
    extensions: tuple[str, ...]
    start_checking: Callable[[], Diagnose]
    """The sources that one `Diagnose` is given share the work on what they import."""
    run: Callable[[Source, RunSettings], None]
    """Runs a program, and prints its value."""
    to_visicalc: Callable[[Source, Warn | None], CheckedProgram] | None = None
    load_module: Callable[[Source], CheckedModule] | None = None
    """Only a language with modules has imports, primitives and command-line arguments."""
    format: Callable[[Source], str] | None = None
    instead_of_import: str | None = None
    """If its files cannot be loaded as modules, the hint that says what to do."""
    notation: Notation | None = None
    """Lambda terms can be written in several notations, and have a record for each."""
    show_steps: Callable[[Page, Source, Limits, Warn], None] | None = None
    """For a language whose reductions are shown in its own terms, and not only as visitors."""
    extensions_if_named: tuple[str, ...] = ()
    """A file with one of these is read if it is named, but is passed over in a folder."""
    add_to_review: Callable[[Review, Source], Sequence[Diagnostic]] | None = None
    """As a `Diagnose`, for a language that the analysis of warnings takes."""


class Input(NamedTuple):
    source: Source
    language: Language

    def require(self, *taken: Language) -> Input:
        if self.language.name not in [language.name for language in taken]:
            raise WrongLanguage(self, taken)
        return self

    def as_visicalc(self, warn: Warn | None = None) -> CheckedProgram:
        """The input as it is, translated from a lambda term, or lowered from Peripaton."""
        if self.language.to_visicalc is None:
            raise WrongLanguage(self, VISITOR_LANGUAGES)
        return self.language.to_visicalc(self.source, warn)

    def formatted(self) -> str:
        if self.language.format is None:
            raise WrongLanguage(self, FORMATTED_LANGUAGES)
        return self.language.format(self.source)

    def is_sound(self) -> bool:
        """Whether the source has no static error in this language."""
        try:
            diagnostics = self.language.start_checking()(self.source)
        except LimitError:
            return False
        return all(each.severity != "error" for each in diagnostics)


class WrongLanguage(Error):
    """Nothing is wrong with the source. It was given to the wrong command, which is wrong usage."""

    exit_status = 2

    def __init__(self, given: Input, taken: Sequence[Language]) -> None:
        titles = listed([language.title for language in taken], "or")
        message = f"this command takes {titles}, not {given.language.title}"
        hint = "`peripaton run` and `peripaton check` take all four languages"
        super().__init__(Diagnostic(message, given.source.name, hint))


def language_of(file: str) -> Language | None:
    extension = os.path.splitext(file)[1].lower()
    for language in LANGUAGES.values():
        if extension in language.extensions + language.extensions_if_named:
            return language
    return None


def _errors_of(check: Callable[[Source], object], source: Source) -> Sequence[Diagnostic]:
    try:
        check(source)
    except StaticError as error:
        return error.diagnostics
    return ()


def _format(source: Source, *, calculus: bool) -> str:
    from peripaton.formatter.formatting import format_source

    return format_source(source, calculus=calculus)


# Peripaton


def _load_peripaton(source: Source) -> CheckedModule:
    from peripaton.frontend.loader import Loader

    return Loader().load(source)


def _start_checking_peripaton() -> Diagnose:
    from peripaton.frontend.loader import Loader

    return Loader().new_diagnostics


def _lower_peripaton(source: Source, _warn: Warn | None) -> CheckedProgram:
    from peripaton.lowering import lower_to_visicalc
    from visicalc.checker import check

    return check(lower_to_visicalc(_load_peripaton(source)))


def _run_peripaton(source: Source, settings: RunSettings) -> None:
    settings.run_peripaton(source)


PERIPATON = Language(
    "peripaton",
    "Peripaton",
    (".per",),
    start_checking=_start_checking_peripaton,
    run=_run_peripaton,
    to_visicalc=_lower_peripaton,
    load_module=_load_peripaton,
    format=partial(_format, calculus=False),
    add_to_review=lambda review, source: review.add_peripaton(source),
)


# VisiCalc


def _load_visicalc(source: Source, _warn: Warn | None = None) -> CheckedProgram:
    from visicalc.checker import examine_source

    return examine_source(source).unless_wrong()


def _run_visicalc(source: Source, settings: RunSettings) -> None:
    settings.run_visicalc(source, VISICALC.name, _load_visicalc)


VISICALC = Language(
    "visicalc",
    "VisiCalc",
    (".vc",),
    start_checking=lambda: partial(_errors_of, _load_visicalc),
    run=_run_visicalc,
    to_visicalc=_load_visicalc,
    format=partial(_format, calculus=True),
    add_to_review=lambda review, source: review.add_visicalc(source),
)


# Lambda terms


def _diagnose_lambda(notation: Notation, source: Source) -> Sequence[Diagnostic]:
    from translators.lambda_calculus.translation import check_source

    warnings: list[Diagnostic] = []
    errors = _errors_of(partial(check_source, notation=notation, warn=warnings.append), source)
    return [*warnings, *errors]


def _translate_lambda(notation: Notation, source: Source, warn: Warn | None) -> CheckedProgram:
    from translators.lambda_calculus.translation import translate_source
    from visicalc.checker import check

    return check(translate_source(source, notation, warn))


def _run_lambda(notation: Notation, source: Source, settings: RunSettings) -> None:
    def limit_hint() -> str:
        from translators.lambda_calculus.normaliser import BY_VALUE_HINT

        return BY_VALUE_HINT

    settings.run_visicalc(source, repr(notation), partial(_translate_lambda, notation), limit_hint)


def _show_lambda_steps(
    notation: Notation, page: Page, source: Source, limits: Limits, warn: Warn
) -> None:
    from peripaton.explain.lambda_steps import show_lambda_steps
    from translators.lambda_calculus.translation import translation_of

    show_lambda_steps(page, translation_of(source, notation, warn), limits)


@cache
def lambda_terms(notation: Notation) -> Language:
    return Language(
        "lambda",
        "lambda terms",
        (".lam",),
        start_checking=lambda: partial(_diagnose_lambda, notation),
        run=partial(_run_lambda, notation),
        to_visicalc=partial(_translate_lambda, notation),
        instead_of_import="`peripaton translate FILE -o FILE.vc` makes a module of one term",
        notation=notation,
        show_steps=partial(_show_lambda_steps, notation),
    )


LAMBDA = lambda_terms(PLAIN)


# Featherweight Java


def _start_checking_fj() -> Diagnose:
    from translators.featherweight_java.checker import diagnose

    return diagnose


def _load_fj(source: Source, warn: Warn) -> CheckedJava:
    from translators.featherweight_java.checker import check_source

    program = check_source(source)
    for warning in program.warnings:
        warn(warning)
    return program


def _run_fj(source: Source, settings: RunSettings) -> None:
    from translators.featherweight_java.semantics import evaluate, show_value

    value = evaluate(_load_fj(source, settings.warn), settings.limits)
    print(show_value(value), file=settings.streams.stdout)


def _show_fj_steps(page: Page, source: Source, limits: Limits, warn: Warn) -> None:
    from peripaton.explain.java_steps import show_java_steps

    show_java_steps(page, _load_fj(source, warn), limits)


FEATHERWEIGHT_JAVA = Language(
    "fj",
    "Featherweight Java",
    (".fj",),
    start_checking=_start_checking_fj,
    run=_run_fj,
    instead_of_import="run it with `peripaton run FILE`",
    show_steps=_show_fj_steps,
    extensions_if_named=(".java",),  # Most Java in a folder is not Featherweight Java.
)

LANGUAGES = {each.name: each for each in (PERIPATON, VISICALC, LAMBDA, FEATHERWEIGHT_JAVA)}
VISITOR_LANGUAGES = tuple(each for each in LANGUAGES.values() if each.to_visicalc)
FORMATTED_LANGUAGES = tuple(each for each in LANGUAGES.values() if each.format)
