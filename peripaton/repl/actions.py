"""What each command does."""

from __future__ import annotations

import re
import time
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, cast

from peripaton.explain.choices import Hierarchy
from peripaton.explain.hierarchy import show_tree
from peripaton.explain.naming import AnyClass, in_library
from peripaton.explain.programs import Classes, show_dispatch, show_steps
from peripaton.frontend.imports import with_dependencies
from peripaton.frontend.modules import BUILT_IN, PRIMITIVES, CheckedModule
from peripaton.languages import (
    LAMBDA,
    Input,
)
from peripaton.repl import stepping
from peripaton.repl.commands import ParsedCommand, read_request
from peripaton.repl.describing import Describer
from peripaton.repl.entries import Entry, numbered
from peripaton.repl.files import read_named
from peripaton.repl.help import help_text
from peripaton.repl.session import LAST_VALUE
from peripaton.repl.shell import Shell
from peripaton.stdlib_files import library_modules
from peripaton.targets import translate, translate_module
from translators.lambda_calculus.normaliser import normal_forms
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import did_you_mean, quoted
from visicalc.source.files import read_source
from visicalc.syntax import Variable

_STEPS_SHOWN = 1_000
"""`:step` stops here unless it is told otherwise, so that a loop does not flood the screen."""

_HABITS = {
    r"[( \t]*[\\λ]": "put `:lambda` before a lambda term; Peripaton's own function is `fn x -> e`",
    r"\s*(?:quit|exit)\(\)\s*\Z": "commands start with a colon: `:quit`",
    r"\s*help\(\)\s*\Z": "commands start with a colon: `:help`",
}
"""How a failed entry starts if it was meant for another language's prompt, and its hint."""


class Quit(Exception):
    pass


def perform(shell: Shell, entry: Entry) -> None:
    if entry.is_command:
        shell.report_waiting()
        request = read_request(entry)
        _ACTIONS[request.command.name](shell, request)
        return
    try:
        shell.enter(entry)
    except Error as error:
        for habit, hint in _HABITS.items():
            if re.match(habit, entry.text):
                raise Error(error.diagnostics[0]._replace(hint=hint)) from None
        raise


def _help(shell: Shell, request: ParsedCommand) -> None:
    shell.page().write(help_text(request.text, request.span))


def _load(shell: Shell, request: ParsedCommand) -> None:
    shell.load(read_named(request.text))


def _reload(shell: Shell, request: ParsedCommand) -> None:
    session = shell.session
    imports = [key for key, module in session.imports.items() if _is_users(module)]
    if not (imports or shell.files.asked_for):
        raise Error(Diagnostic("no file has been loaded", None, "load one with `:load FILE`"))
    session.loader.forget(_is_users)
    for name, alias in imports:
        text = f"import {name} as {alias}" if alias else f"import {name}"
        with _going_on(shell):
            shell.enter(
                Entry(numbered(text, request.argument.lines[0].number), request.argument.name)
            )
    for source, language in list(shell.files.asked_for.values()):
        with _going_on(shell):
            shell.load(Input(read_source(source.path or "", source.name), language))


@contextmanager
def _going_on(shell: Shell) -> Iterator[None]:
    try:
        yield
    except Error as error:
        shell.report(error)


def _is_users(module: CheckedModule) -> bool:
    return module is not PRIMITIVES and not in_library(module.source)


def _classes(shell: Shell, request: ParsedCommand) -> None:
    """The built-in classes are shown where the user's mention them, or there are no others."""
    scope = shell.session.scope
    declared = [c for n, c in scope.classes.items() if c not in BUILT_IN and not _is_private(n, c)]
    show_tree(shell.page(), shell.session.classes().naming, Hierarchy(declared or BUILT_IN))


def _is_private(name: str, cls: AnyClass) -> bool:
    return name.rpartition(".")[2].startswith("_") and in_library(cls.span.source)


def _info(shell: Shell, request: ParsedCommand) -> None:
    name = unicodedata.normalize("NFC", request.text)
    if name in shell.lambdas.texts:
        shell.page().write(shell.lambdas.texts[name])
    if (
        Describer(shell.page(), shell.session).describe(name, request.span)
        or name in shell.lambdas.texts
    ):
        return
    if isinstance(request.argument.syntax.main, Variable):
        known = [*shell.session.scope.classes, *shell.session.scope.constants, *library_modules()]
        message = f"there is no class, constant or module {quoted(name)}"
        raise Error(Diagnostic(message, request.span, did_you_mean(name, known)))
    value = shell.session.evaluate(_expression(shell, request))
    Describer(shell.page(), shell.session).value(value)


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
    if given := _file_or_term(shell, request):
        show_steps(page, given, limits, library=library)
    else:
        module = _expression(shell, request)
        shell.session.remember(stepping.step(page, shell.session, module, limits, library=library))


def _time(shell: Shell, request: ParsedCommand) -> None:
    """An expression's time is that of its evaluation alone, without compiling and printing."""
    start = time.perf_counter()
    module, value = shell.declare(request.argument), None
    if module and module.syntax.main:
        start = start if module.syntax.items else time.perf_counter()
        value = shell.session.evaluate(module)
    seconds = time.perf_counter() - start
    if value is not None:
        shell.show(value)
    taken = f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.2f} ms"
    print(f"time: {taken}", file=shell.streams.stderr)


def _lambda(shell: Shell, request: ParsedCommand) -> None:
    given = _file_or_term(shell, request)
    assert given
    given.require(LAMBDA)
    if shell.lambdas.keep(given.source if request.names_file else request.argument):
        max_steps = shell.limits.max_steps if request.max_steps is None else request.max_steps
        for line in normal_forms(
            given.source,
            shell.limits._replace(max_steps=max_steps, strict=False),
            by_value="--by-value" in request.options,
            decoding=cast(Any, request.options.get("--as")),
        ):
            shell.page().write(line)


def _translate(shell: Shell, request: ParsedCommand) -> None:
    target, optimize = request.options.get("--to", "visicalc"), "--optimize" in request.options
    if given := _file_or_term(shell, request):
        text = translate(given, target, optimize=optimize)
    else:
        module = shell.session.check(request.argument.syntax)
        if any(each.source.name == f"<{LAST_VALUE}>" for each in with_dependencies(module)):
            message = f"this uses `{LAST_VALUE}`, which holds a value and has no text to translate"
            raise Error(Diagnostic(message, request.span, "write the expression out"))
        text = translate_module(module, target, optimize=optimize)
    shell.page().write(text.rstrip("\n"))


def _file_or_term(shell: Shell, request: ParsedCommand) -> Input | None:
    """The argument as a program of its own. None if it is an expression for the session."""
    if request.names_file:
        return read_named(request.text)
    term = Input(shell.lambdas.before(request.argument), LAMBDA)
    if request.is_lambda:
        return term
    constants, translates = shell.session.scope.constants, request.command.name == "translate"
    is_term = shell.lambdas.make_up(request.argument, constants, or_numerals=translates)
    return term if is_term and "--from" not in request.options else None


def _expression(shell: Shell, request: ParsedCommand) -> CheckedModule:
    if not request.argument.syntax.main:
        raise Error(Diagnostic(f"`:{request.command.name}` needs an expression", request.span))
    module = shell.declare(request.argument)
    assert module  # An entry with an expression never waits.
    return module


def _reset(shell: Shell, request: ParsedCommand) -> None:
    shell.reset()
    shell.note("everything is forgotten")


def _quit(shell: Shell, request: ParsedCommand) -> None:
    raise Quit


_ACTIONS: dict[str, Callable[[Shell, ParsedCommand], None]] = {
    "help": _help,
    "load": _load,
    "reload": _reload,
    "classes": _classes,
    "info": _info,
    "dispatch": _dispatch,
    "step": _step,
    "time": _time,
    "lambda": _lambda,
    "translate": _translate,
    "reset": _reset,
    "quit": _quit,
}
