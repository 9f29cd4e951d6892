"""What each command does."""

from __future__ import annotations

import re
import time
import unicodedata
from collections.abc import Callable
from typing import cast

from peripaton.explain.choices import Hierarchy
from peripaton.explain.hierarchy import show_tree
from peripaton.explain.naming import AnyClass
from peripaton.explain.programs import Classes, show_dispatch, show_steps
from peripaton.frontend.imports import with_dependencies
from peripaton.frontend.modules import BUILT_IN, CheckedModule
from peripaton.languages import LAMBDA
from peripaton.repl import ghci, stepping, terms
from peripaton.repl.commands import PROMPT_LANGUAGES, ParsedCommand, read_request
from peripaton.repl.describing import Describer
from peripaton.repl.entries import Entry
from peripaton.repl.files import read_named
from peripaton.repl.help import help_text
from peripaton.repl.session import LAST_VALUE
from peripaton.repl.shell import Draft, Shell
from peripaton.stdlib_files import is_standard, library_modules
from peripaton.targets import translate, translate_module
from translators.lambda_calculus.notation import PLAIN, Strategy
from translators.lambda_calculus.prelude import prelude_definitions
from visicalc.diagnostics import Diagnostic, Error, StaticError
from visicalc.diagnostics.wording import did_you_mean, listed, quoted, terminal_safe
from visicalc.syntax import Variable

_STEPS_SHOWN = 1_000
"""`:step` stops here unless it is told otherwise, so that a loop does not flood the screen."""

_HABITS = {
    r"[( \t]*[\\λ]": (
        "put `:lambda` before a lambda term, or enter `:language lambda`; "
        "Peripaton's own function is `fn x -> e`"
    ),
    r"\s*(?:quit|exit)\(\)\s*\Z": "commands start with a colon: `:quit`",
    r"\s*help\(\)\s*\Z": "commands start with a colon: `:help`",
}
"""Hints for a failed entry that looks as if it was meant for another language's prompt."""


class Quit(Exception):
    pass


def perform(shell: Shell, entry: Entry) -> None:
    previous, shell.previous_terms = shell.previous_terms, None
    if entry.is_command:
        _run_command(shell, entry)
        return
    shell.last_entry = Draft(entry.text, shell.language)
    if shell.language is LAMBDA:
        _enter_terms(shell, previous, entry)
        return
    try:
        shell.enter(entry)
    except Error as error:
        for habit, hint in _HABITS.items():
            if re.match(habit, entry.text):
                raise Error(error.diagnostics[0]._replace(hint=hint)) from None
        raise


def _run_command(shell: Shell, entry: Entry) -> None:
    shell.report_waiting()
    request = read_request(entry, shell.language)
    warning = ghci.short_form_warning(request.word, request.command.name)
    if warning and warning.message not in shell.explained_short_forms:
        shell.explained_short_forms.add(warning.message)
        shell.warn(warning)
    carry_out(shell, request)


def carry_out(shell: Shell, request: ParsedCommand) -> None:
    _ACTIONS[request.command.name](shell, request)


def _enter_terms(shell: Shell, previous: Entry | None, entry: Entry) -> None:
    try:
        terms.warn_if_continuation(shell, previous, entry)
        terms.enter_terms(shell, entry)
    except StaticError as error:
        if not entry.only_declares():
            raise
        hint = "this is Peripaton; `:language peripaton` switches to that"
        raise Error(error.diagnostics[0]._replace(hint=hint)) from None
    shell.previous_terms = entry
    if (word := entry.text.strip()) in (
        "help",
        "quit",
        "exit",
    ) and word not in shell.lambdas.latest:
        shell.note(f"commands start with a colon: `:{word}`")


def _help(shell: Shell, request: ParsedCommand) -> None:
    for_terms = shell.language is LAMBDA
    shell.page().write(help_text(request.text, request.span, for_terms=for_terms, keys=shell.keys))


def _load(shell: Shell, request: ParsedCommand) -> None:
    shell.load(read_named(request.text))


def _reload(shell: Shell, request: ParsedCommand) -> None:
    shell.reload()


def _classes(shell: Shell, request: ParsedCommand) -> None:
    """Shows a built-in class only if a declared one refers to it, or none is declared."""
    scope = shell.session.scope
    declared = [c for n, c in scope.classes.items() if c not in BUILT_IN and not _is_private(n, c)]
    show_tree(shell.page(), shell.session.classes().naming, Hierarchy(declared or BUILT_IN))


def _is_private(name: str, cls: AnyClass) -> bool:
    return name.rpartition(".")[2].startswith("_") and is_standard(cls.span.source)


def _info(shell: Shell, request: ParsedCommand) -> None:
    name, page = unicodedata.normalize("NFC", request.text), shell.page()
    describer, term = (
        Describer(page, shell.session, shell.files.sources),
        _lambda_definition(shell, name),
    )
    if term:
        page.write(term)
    if (term and shell.language is LAMBDA) or describer.describe(name, request.span) or term:
        return
    if shell.language is LAMBDA:
        if name in prelude_definitions():
            hint: str | None = "`:language lambda --prelude` provides it"
        else:
            hint = did_you_mean(name, shell.lambdas.latest)
        raise Error(Diagnostic(f"there is no definition of {quoted(name)}", request.span, hint))
    if modules := describer.describe_from_library(name):
        imports = listed([f"`import {module}`" for module in modules], "or")
        message = f"{quoted(name)} is not in scope; {imports} provides it"
        shell.warn(Diagnostic(message, str(request.span), severity="warning"))
    elif isinstance(request.argument.syntax.main, Variable):
        known = [*shell.session.scope.classes, *shell.session.scope.constants, *library_modules()]
        message = f"there is no class, constant or module {quoted(name)}"
        raise Error(Diagnostic(message, request.span, did_you_mean(name, known)))
    else:
        describer.value(shell.session.evaluate(_expression(shell, request)))


def _lambda_definition(shell: Shell, name: str) -> str | None:
    if name in shell.lambdas.latest:
        return shell.lambdas.latest[name].text
    standard = prelude_definitions().get(name) if shell.notation.prelude else None
    return f"{standard.span.text}  -- from the prelude" if standard else None


def _dispatch(shell: Shell, request: ParsedCommand) -> None:
    names = unicodedata.normalize("NFC", request.text).split()
    if len(names) > 2:
        hint = "write `:dispatch V A`, with the names of two classes or constants"
        raise Error(Diagnostic("`:dispatch` takes at most two names", request.span, hint))
    classes = shell.session.classes()
    chosen = [_class_named(shell, classes, name, request) for name in names]
    show_dispatch(shell.page(full="--full" in request.options), classes, chosen)


def _class_named(shell: Shell, classes: Classes, name: str, request: ParsedCommand) -> AnyClass:
    """A constant stands for the class of its value."""
    session, start = shell.session, max(request.argument.text.find(name), 0)
    span = request.span._replace(start=start, end=start + len(name))
    if name in classes.nameable or name not in session.scope.constants:
        return classes.named(name, span)
    heap = stepping.SessionHeap(session)
    value = session.engine.value_of(session.scope.constants[name])
    if heap.is_primitive(value):
        raise Error(Diagnostic(f"{quoted(name)} is a primitive, which has no methods", span))
    return heap.class_of(value)


def _step(shell: Shell, request: ParsedCommand) -> None:
    page, library = shell.page(full="--full" in request.options), "--library" in request.options
    counts = (request.max_steps, shell.limits.max_steps, _STEPS_SHOWN)
    limits = shell.limits._replace(max_steps=next(n for n in counts if n is not None))
    given, options = terms.file_or_term(shell, request), request.options
    if given is None:
        module = _expression(shell, request)
        value = stepping.step(page, shell.session, module, limits, library=library)
        shell.session.remember(value, module)
    elif "--strategy" in options or "--as" in options:
        if "--visitors" in options:
            message = "--visitors steps a translation, so it takes neither --strategy nor --as"
            raise Error(Diagnostic(message, request.word))
        terms.trace(shell, given, request)
    elif (
        given.language.notation is not None
        and shell.language is LAMBDA
        and "--visitors" not in options
    ):
        terms.trace(shell, given, request)
    else:
        show_steps(page, given, limits, library=library, warn=shell.warn_of_term)


def _type(shell: Shell, request: ParsedCommand) -> None:
    if shell.language is LAMBDA:
        message = "`:type` takes a Peripaton expression, and lambda terms have no classes"
        raise Error(Diagnostic(message, request.word, "`:language peripaton` switches to those"))
    syntax = request.argument.syntax
    if syntax.main is None or syntax.items:
        raise Error(Diagnostic("`:type` takes an expression, and no declaration", request.span))
    module = shell.session.check(syntax)
    analysis = shell.session.analyse(module)
    for alarm in analysis.warnings(module):
        shell.warn(alarm.diagnostic)
    shell.page().write(terminal_safe(str(analysis.classes_of(syntax.main))))


def _time(shell: Shell, request: ParsedCommand) -> None:
    """An expression's time is that of its evaluation alone, without compiling and printing."""
    start, module, value = time.perf_counter(), None, None
    if request.is_lambda:
        terms.reduce_argument(shell, request)
    elif (module := shell.declare(request.argument)) and module.syntax.main:
        start = start if module.syntax.items else time.perf_counter()
        value = shell.session.evaluate(module)
    seconds = time.perf_counter() - start
    if module and value is not None:
        shell.show(value, module)
    taken = f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.2f} ms"
    print(f"time: {taken}", file=shell.streams.stderr)


def _language(shell: Shell, request: ParsedCommand) -> None:
    if not request.text:
        options = shell.term_options() if shell.language is LAMBDA else []
        shell.page().write(" ".join([shell.language.name, *options]))
        return
    shell.language = PROMPT_LANGUAGES[request.text.lower()]
    if shell.language is LAMBDA:
        earlier = shell.term_options()
        shell.notation = terms.notation_of(request, PLAIN)
        shell.strategy = cast(Strategy, request.options.get("--strategy", "normal"))
        if dropped := [
            each for each in earlier if each[:2] == "--" and each not in request.options
        ]:
            shell.note(f"{listed(dropped)} no longer {'apply' if dropped[1:] else 'applies'}")


def _translate(shell: Shell, request: ParsedCommand) -> None:
    target, optimize = request.options.get("--to", "visicalc"), "--optimize" in request.options
    if given := terms.file_or_term(shell, request):
        text = translate(given, target, optimize=optimize, warn=shell.warn_of_term)
    else:
        module = shell.session.check(request.argument.syntax)
        if any(each.source.name == f"<{LAST_VALUE}>" for each in with_dependencies(module)):
            message = f"this uses `{LAST_VALUE}`, which holds a value and has no text to translate"
            raise Error(Diagnostic(message, request.span, "write the expression out"))
        text = translate_module(module, target, optimize=optimize)
    shell.page().write(text.rstrip("\n"))


def _expression(shell: Shell, request: ParsedCommand) -> CheckedModule:
    if not request.argument.syntax.main:
        raise Error(Diagnostic(f"`:{request.command.name}` needs an expression", request.span))
    module = shell.declare(request.argument)
    assert module  # An entry with an expression never waits.
    return module


def _edit(shell: Shell, request: ParsedCommand) -> None:
    from peripaton.repl.editing import edit  # Like `_save`'s, this import would slow start-up.

    edit(shell, request)


def _save(shell: Shell, request: ParsedCommand) -> None:
    from peripaton.repl.saving import save

    save(shell, request)


def _reset(shell: Shell, request: ParsedCommand) -> None:
    shell.reset()
    shell.note("everything is forgotten")


def _quit(shell: Shell, request: ParsedCommand) -> None:
    raise Quit


_ACTIONS: dict[str, Callable[[Shell, ParsedCommand], None]] = {
    "help": _help,
    "load": _load,
    "reload": _reload,
    "edit": _edit,
    "classes": _classes,
    "info": _info,
    "dispatch": _dispatch,
    "step": _step,
    "type": _type,
    "time": _time,
    "lambda": terms.reduce_argument,
    "translate": _translate,
    "language": _language,
    "save": _save,
    "reset": _reset,
    "quit": _quit,
}
