"""Runs one test that is written in Peripaton, and reports a failure at the test's own line."""

from __future__ import annotations

from collections.abc import Iterator

from peripaton.engines import Engine
from peripaton.frontend.checker import check
from peripaton.frontend.modules import CheckedModule, Constant
from peripaton.frontend.parser import parse
from peripaton.frontend.syntax import (
    AnonymousVisitor,
    Expr,
    ExtraInvocation,
    Function,
    If,
    Let,
    Logical,
)
from peripaton.halting import Halted
from peripaton.runtime.values import FALSE, Bool, List, Unit
from translators.python.runtime import lineage
from visicalc.diagnostics import Diagnostic, Error, Related, RunError
from visicalc.diagnostics.wording import quoted
from visicalc.source import Source, Span
from visicalc.syntax import Invocation

_CALLER = "<test>"
_LEFT_OUT = (_CALLER, "<stdlib>/testing.per")
"""The sources whose places a report leaves out, since they are the same for every test."""


def run_test(engine: Engine, module: CheckedModule, test: Constant) -> None:
    """Invokes the constant `test` of `module`. Raises an `Error` if it fails or gives false."""
    was_invoked = False
    try:
        engine.run_module(_caller(module, ""))  # Sets the module's constants, the first time.
        result = engine.value_of(test)
        # A bare comparison or assertion has run already. Invoking its value would fall through.
        if {Bool, List, Unit}.isdisjoint(lineage(type(result))):
            was_invoked = True
            result = engine.run_module(_caller(module, f"({test.name} new Unit[])"))
    except Halted as halt:
        message = f"{quoted(test.name)} ended the program with status {halt.exit_status}"
        said = halt.diagnostics[0].message
        raise RunError(Diagnostic(f"{message}: {said}" if said else message, test.span)) from None
    except Error as error:
        [diagnostic, *_] = error.diagnostics
        if was_invoked and isinstance(error, RunError):
            diagnostic = _with_tail_call(diagnostic, module, test)
        where = "in the test" if was_invoked else "before the test"
        note = Related(f"{where} {quoted(test.name)}", test.span)
        raise type(error)(_without_machinery(diagnostic, note)) from None
    if result is FALSE:
        raise RunError(Diagnostic(f"{quoted(test.name)} gave false", test.span))


def _caller(module: CheckedModule, text: str) -> CheckedModule:
    """A program that imports `module`, private names included."""
    caller = check(parse(Source(text, _CALLER)), [], module.scope)
    caller.imports.append(module)
    return caller


def _with_tail_call(diagnostic: Diagnostic, module: CheckedModule, test: Constant) -> Diagnostic:
    """Puts back the test's tail call, which no engine keeps on its stack.

    If no place on the stack is inside the test, the test had already made its tail call. Its text
    shows which call that was, or with several branches, which it may have been.
    """
    [definition] = [each for each in module.syntax.definitions if each.name.span == test.span]
    source, start, end = definition.span
    places = _places(diagnostic)
    if not places or places[0].source.name == _CALLER:
        return diagnostic
    if any(place.source is source and start <= place.start < end for place in places):
        return diagnostic
    calls = list(_tail_calls(definition.value))
    if len(calls) == 1:
        return diagnostic._replace(calls=[*diagnostic.calls, *calls])
    notes = [Related("perhaps reached through this tail call", call) for call in calls]
    return diagnostic._replace(related=[*diagnostic.related, *notes])


def _tail_calls(test: Expr) -> Iterator[Span]:
    """The invocations in tail position in the function or visitor that `test` evaluates to."""
    pending = [(test, False)]
    while pending:
        expr, is_in_body = pending.pop()
        match expr:
            case Let(body=last) | Logical(right=last):
                pending.append((last, is_in_body))
            case If():
                pending += [(expr.alternative, is_in_body), (expr.consequent, is_in_body)]
            case Function() if not is_in_body:
                pending.append((expr.body, True))
            case AnonymousVisitor() if not is_in_body:
                pending += [(method.body, True) for method in reversed(expr.methods)]
            case Invocation() | ExtraInvocation() if is_in_body:
                yield expr.span
            case _:
                pass


def _without_machinery(diagnostic: Diagnostic, note: Related) -> Diagnostic:
    places = [place for place in _places(diagnostic) if place.source.name not in _LEFT_OUT]
    place, *calls = places or [note.span]
    return diagnostic._replace(place=place, calls=calls, related=[*diagnostic.related, note])


def _places(diagnostic: Diagnostic) -> list[Span]:
    """Where the error arose, then each call that was waiting."""
    return [each for each in (diagnostic.place, *diagnostic.calls) if isinstance(each, Span)]
