"""Lambda terms at the prompt: defines, reduces and traces them, with their warnings."""

from __future__ import annotations

import re
from typing import Any, cast

from peripaton.explain.lambda_terms import TermSettings, show_terms
from peripaton.languages import LAMBDA, Input, lambda_terms
from peripaton.repl.commands import ParsedCommand
from peripaton.repl.entries import Entry
from peripaton.repl.files import read_named
from peripaton.repl.lambdas import changed_readings
from peripaton.repl.shell import Shell
from translators.lambda_calculus.notation import Notation
from translators.lambda_calculus.parser import parse
from visicalc.diagnostics import Diagnostic, Error
from visicalc.source import Span


def enter_terms(shell: Shell, entry: Entry, settings: TermSettings | None = None) -> None:
    """Keeps an entry's definitions, and prints the result of each of its terms."""
    settings = settings or shell.term_settings()
    shell.take_terms(entry, _prefaced(shell, entry, settings.notation), settings)


def reduce_argument(shell: Shell, request: ParsedCommand) -> None:
    """`:lambda`"""
    settings = settings_of(shell, request)
    if request.names_file:
        source = read_named(request.text).require(LAMBDA).source
        shell.take_terms(source, source, settings)
    else:
        enter_terms(shell, request.argument, settings)


def trace(shell: Shell, given: Input, request: ParsedCommand) -> None:
    """`:step`, for beta steps."""
    settings = settings_of(shell, request)._replace(output="trace")
    show_terms(shell.page(), given.source, settings, shell.warn_of_term)


def file_or_term(shell: Shell, request: ParsedCommand) -> Input | None:
    """The argument as a program of its own. None if it is an expression for the session."""
    notation = notation_of(request, shell.notation)
    if request.names_file:
        given = read_named(request.text)
        if request.option_for_terms:
            given.require(LAMBDA)
        return (
            given._replace(language=lambda_terms(notation)) if given.language is LAMBDA else given
        )
    constants, translates = shell.session.scope.constants, request.command.name == "translate"
    if request.is_lambda or (
        "--from" not in request.options
        and shell.lambdas.make_up(request.argument, constants, or_numerals=translates)
    ):
        return Input(_prefaced(shell, request.argument, notation), lambda_terms(notation))
    return None


def _prefaced(shell: Shell, entry: Entry, notation: Notation) -> Entry:
    source = shell.lambdas.before(entry)
    for warning in changed_readings(source, notation):
        shell.warn_of_term(warning)
    return source


def notation_of(request: ParsedCommand, usual: Notation) -> Notation:
    """`usual`, with whatever the command's options turn on."""
    return Notation(*[on or f"--{name}" in request.options for name, on in usual._asdict().items()])


def settings_of(shell: Shell, request: ParsedCommand) -> TermSettings:
    options, usual = request.options, shell.term_settings()
    for first, second in (
        ("--trace", "--count"),
        ("--count", "--as"),
        ("--by-value", "--strategy"),
    ):
        if first in options and options.get(second, "value") != "value":
            raise Error(Diagnostic(f"{first} and {second} cannot be given together", request.word))
    max_steps = usual.limits.max_steps if request.max_steps is None else request.max_steps
    strategy = "translation" if "--by-value" in options else options.get("--strategy")
    return TermSettings(
        "trace" if "--trace" in options else "count" if "--count" in options else "result",
        cast(Any, strategy or usual.strategy),
        cast(Any, options.get("--as")),
        notation_of(request, usual.notation),
        usual.limits._replace(max_steps=max_steps),
    )


def warn_if_continuation(shell: Shell, previous: Entry | None, entry: Entry) -> None:
    """In a .lam file an indented line continues the one above. Here that has already run."""
    first = entry.lines[0]
    if (
        previous
        and previous.lines[-1].number + 1 == first.number
        and previous.lines[0].indent < first.indent
        and not re.search(r";\s*\Z", previous.text)
        and parse(entry)
    ):
        message = "this indented line is an entry of its own, since the line above was complete"
        hint = "to continue a term, leave a parenthesis open, or `:load` a file"
        place = Span(entry, first.indent, len(first.text))
        shell.warn(Diagnostic(message, place, hint, severity="warning", code="not-continued"))
