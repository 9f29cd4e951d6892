"""Defines, evaluates and loads, and says what came of it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from peripaton.console import report, terminal_width, wants_colour, wrap
from peripaton.explain.page import Page
from peripaton.explain.values import write_value
from peripaton.frontend.modules import CheckedModule, Scope
from peripaton.frontend.symbols import SymbolKey, class_key
from peripaton.languages import (
    LAMBDA,
    VISITOR_LANGUAGES,
    Input,
)
from peripaton.repl.entries import Entry
from peripaton.repl.files import LoadedFiles
from peripaton.repl.lambdas import LambdaDefinitions
from peripaton.repl.session import LAST_VALUE, Session
from peripaton.repl.undeclared import Undeclared, needed_by
from peripaton.repl.waiting import Candidate, WaitingRoom
from peripaton.runtime.streams import STANDARD_STREAMS, Streams
from peripaton.runtime.values import Unit
from translators.lambda_calculus.normaliser import normal_forms
from visicalc.diagnostics import Error
from visicalc.diagnostics.wording import clip, counted, listed, quoted
from visicalc.limits import Limits
from visicalc.source import Span


class Shell:
    def __init__(
        self, limits: Limits, *, interactive: bool, streams: Streams = STANDARD_STREAMS
    ) -> None:
        self.streams = streams
        self.limits = limits
        self.interactive = interactive
        self.reset()

    def reset(self) -> None:
        session = Session(self.limits, self.streams)
        self.session, self.files = session, LoadedFiles(session)
        self.lambdas, self.waiting = LambdaDefinitions(), WaitingRoom()

    def page(self, *, full: bool = False) -> Page:
        return Page(self.streams, full=full)

    def report(self, error: Error) -> None:
        report(error, self.streams.stderr)

    def note(self, text: str) -> None:
        """For a person at the prompt. Piped input gets only results and errors."""
        if self.interactive:
            label = "\x1b[36mnote:\x1b[0m" if wants_colour(self.streams.stderr) else "note:"
            lines = wrap(f"note: {text}", terminal_width(self.streams.stderr), "  ")
            print(label + "\n".join(lines).removeprefix("note:"), file=self.streams.stderr)

    def show(self, value: Any) -> None:
        self.session.remember(value)
        if type(value) is not Unit and not write_value(self.page(), value):
            self.note(f"parts are left out; `import io` and `(print {LAST_VALUE})` show them all")

    def enter(self, entry: Entry) -> None:
        if module := self.declare(entry):
            self.run(module)

    def run(self, module: CheckedModule) -> None:
        if module.syntax.main:
            self.show(self.session.evaluate(module))

    def load(self, given: Input) -> None:
        self.files.note(given.require(*VISITOR_LANGUAGES))
        if given.language is LAMBDA:
            if self.lambdas.keep(given.source):
                for line in normal_forms(given.source, self.limits):
                    self.page().write(line)
            return
        module = self.files.load(given)
        classes = f"{len(module.classes):,} class{'' if len(module.classes) == 1 else 'es'}"
        self.note(
            f"{given.source.name} has {classes} and {counted(len(module.constants), 'constant')}"
        )
        self._release(None)
        self.run(module)

    def declare(self, entry: Entry) -> CheckedModule | None:
        """Defines what an entry declares, and gives its module. None if the entry has to wait."""
        if entry.syntax.main and not entry.syntax.items:
            self.report_waiting()
        try:
            module, error = self.session.check(entry.syntax), None
        except Undeclared as undeclared:
            module, error = None, undeclared
        if module and not entry.syntax.items:
            self.session.define(module)
            return module
        candidate = Candidate.of(entry, error)
        self._give_way_to(candidate)
        if entry.syntax.items and (together := self._release(candidate)):
            return together
        if module:
            self._define(module)
            if entry.syntax.imports:
                self._release(None)
            return module
        assert error
        if not self.waiting.can_wait(candidate):
            raise self._explained(error)
        self.waiting.admit(candidate)
        return None

    def report_waiting(self) -> None:
        """Declarations wait in silence until the next prompt, expression or command."""
        for candidate in list(self.waiting.unreported):
            del self.waiting.unreported[candidate]
            assert candidate.error
            self.report(self._explained(candidate.error))
            awaited = "they are" if len(candidate.needs) > 1 else "it is"
            self.note(
                f"{_names(candidate.declares)} can wait for {_names(candidate.needs)}, "
                f"and will be defined when {awaited}"
            )

    def _give_way_to(self, newcomer: Candidate) -> None:
        """Drops the waiting entries that this one declares anew."""
        for declared in newcomer.declares:
            if earlier := self.waiting.declaring(declared):
                if earlier.error and earlier in self.waiting.unreported:
                    self.report(earlier.error)
                self.waiting.dismiss([earlier])

    def _release(self, newcomer: Candidate | None) -> CheckedModule | None:
        """Defines the waiting entries that now can be, as one module with the newcomer."""
        group = self.waiting.ready(self.session.has, newcomer)
        waited = [candidate for candidate in group if candidate is not newcomer]
        if not waited or (newcomer and newcomer not in group):
            return None
        self.waiting.dismiss(waited)
        try:
            module = self.session.check(Entry.joined([each.entry for each in group]).syntax)
            self._define(module)
        except Error as error:
            if newcomer and newcomer.error:
                raise
            self.report(error)  # The fault is with those that waited.
            return None
        names = [declared for candidate in waited for declared in candidate.declares]
        self.note(f"{_names(names)} {'is' if len(names) == 1 else 'are'} now defined")
        if newcomer and newcomer.entry.syntax.imports:
            self._release(None)
        return module

    def _define(self, module: CheckedModule) -> None:
        before = self.session.scope
        self.session.define(module)
        if self.interactive:
            self._note_users_of_replaced(module, before)

    def _note_users_of_replaced(self, module: CheckedModule, before: Scope) -> None:
        replaced = [before.classes.get(cls.name) for cls in module.classes]
        for old in filter(None, replaced):
            users = [
                class_key(name)
                for name, cls in self.session.scope.classes.items()
                if cls.parent is old or old in cls.methods
            ]
            if users and old.span.source in self.session.modules:
                refers, them = ("refers", "it") if len(users) == 1 else ("refer", "them")
                self.note(
                    f"{_names(users)} still {refers} to the earlier {quoted(old.name)}; "
                    f"enter {them} again to use the new one"
                )

    def _explained(self, error: Undeclared) -> Error:
        """Adds the hints that only the session can give."""
        diagnostics = []
        for diagnostic in error.diagnostics:
            assert isinstance(diagnostic.place, Span)
            name, whole = diagnostic.place.text, diagnostic.place.source.text.strip()
            declared = needed_by(diagnostic)
            hint = diagnostic.hint
            if waiting := self.waiting.declaring(declared):
                hint = (
                    f"it is waiting for {_names(self.waiting.lacking(waiting, self.session.has))}"
                )
            elif whole in ("help", "quit", "exit"):
                hint = f"commands start with a colon: `:{'help' if name == 'help' else 'quit'}`"
            elif whole.startswith(name) and whole[len(name) :].lstrip().startswith("="):
                hint = f"`=` compares; to name a value, write `def {clip(name)} = ...`"
            elif name == LAST_VALUE:
                hint = f"`{LAST_VALUE}` is the last value, and there has been none yet"
            elif name in self.lambdas.texts:
                hint = f"it is a lambda term; try `:lambda {name}`"
            diagnostics.append(diagnostic._replace(hint=hint))
        return Error(*diagnostics)


def _names(declared: Sequence[SymbolKey]) -> str:
    return listed([quoted(each.name) for each in declared])
