"""Defines, evaluates and loads, and reports the outcome. It writes only to its `streams`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any, NamedTuple

from peripaton.console import report, terminal_width, wants_colour, wrap
from peripaton.explain.lambda_terms import TermSettings, show_terms
from peripaton.explain.page import Page
from peripaton.explain.values import write_value
from peripaton.frontend.modules import CheckedModule, Scope
from peripaton.frontend.symbols import SymbolKey
from peripaton.languages import LAMBDA, PERIPATON, VISITOR_LANGUAGES, Input, Language
from peripaton.repl.declarations import users_of_replaced
from peripaton.repl.entries import LAMBDA_PROMPT, PROMPT, Entry, numbered
from peripaton.repl.files import LoadedFiles
from peripaton.repl.lambdas import LambdaDefinitions, flags_of
from peripaton.repl.session import LAST_VALUE, Session
from peripaton.repl.undeclared import Undeclared, needed_by
from peripaton.repl.waiting import Candidate, WaitingRoom
from peripaton.runtime.streams import STANDARD_STREAMS, Streams
from peripaton.runtime.values import Unit
from peripaton.stdlib_files import is_standard
from translators.lambda_calculus.notation import PLAIN, Notation, Strategy
from translators.lambda_calculus.parser import parse as parse_lambda
from translators.lambda_calculus.syntax import Definition
from translators.lambda_calculus.translation import check_source
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import clip, counted, listed, quoted, terminal_safe
from visicalc.limits import Limits
from visicalc.source import Source, Span
from visicalc.source.files import read_source


class Draft(NamedTuple):
    """The text of an entry, for `:edit`."""

    text: str
    language: Language
    subject: str = ""
    """The name that `:edit` was given, if any."""


class Shell:
    def __init__(
        self, limits: Limits, *, interactive: bool, streams: Streams = STANDARD_STREAMS
    ) -> None:
        self.streams = streams
        self.limits = limits
        self.interactive = interactive
        self.text_editor: Callable[[str, int | None], None] | None = None
        """Lets the user edit a file, starting at a line. A host without one has no `:edit`."""
        self.keys: str | None = None
        """What `:help` says about the keyboard, for a host that is not a terminal."""
        self.language = PERIPATON
        """How an entry that is not a command is read."""
        self.notation: Notation = PLAIN
        self.strategy: Strategy = "normal"
        self.saved: dict[str, str] = {}
        """What `:save` last wrote to each path."""
        self.last_entry: Draft | None = None
        self.failed_draft: Draft | None = None
        self.previous_terms: Entry | None = None
        """The entry just before this one, if it was lambda terms."""
        self.explained_short_forms: set[str] = set()
        self.reset()

    def reset(self) -> None:
        session = Session(self.limits, self.streams)
        self.session, self.files = session, LoadedFiles(session)
        self.lambdas, self.waiting = LambdaDefinitions(), WaitingRoom()
        self.saved.clear()  # Those files hold what is now forgotten, so `:save` must spare them.

    @property
    def prompt(self) -> str:
        return LAMBDA_PROMPT if self.language is LAMBDA else PROMPT

    def page(self, *, full: bool = False) -> Page:
        return Page(self.streams, full=full)

    def report(self, error: Error) -> None:
        report(error, self.streams.stderr)

    def warn(self, warning: Diagnostic) -> None:
        self.report(Error(warning))

    def warn_of_mistakes(self, module: CheckedModule) -> None:
        for alarm in self.session.analyse(module).warnings(module):
            self.warn(alarm.diagnostic)

    def note(self, text: str) -> None:
        """For a person at the prompt. Piped input gets only results, warnings and errors."""
        if self.interactive:
            label = "\x1b[36mnote:\x1b[0m" if wants_colour(self.streams.stderr) else "note:"
            lines = wrap(f"note: {terminal_safe(text)}", terminal_width(self.streams.stderr), "  ")
            print(label + "\n".join(lines).removeprefix("note:"), file=self.streams.stderr)

    def note_halt(self, exit_status: int) -> None:
        self.note(f"the program ended with status {exit_status}; the session goes on")

    def show(self, value: Any, origin: CheckedModule) -> None:
        """Prints the value of a module's main expression, and makes it `it`."""
        self.session.remember(value, origin)
        if type(value) is not Unit and not write_value(self.page(), value):
            self.note(f"parts are left out; `import io` and `(print {LAST_VALUE})` show them all")

    def enter(self, entry: Entry) -> None:
        if module := self.declare(entry):
            self.run(module)

    def run(self, module: CheckedModule) -> None:
        if module.syntax.main:
            self.show(self.session.evaluate(module), module)

    # Files

    def load(self, given: Input) -> None:
        self.files.note(given.require(*VISITOR_LANGUAGES))
        if given.language.notation is not None:
            self.take_terms(given.source, given.source, self.term_settings())
            return
        before, module = self.session.scope, self.files.load(given)
        classes = f"{len(module.classes):,} class{'' if len(module.classes) == 1 else 'es'}"
        self.note(
            f"{given.source.name} has {classes} and {counted(len(module.constants), 'constant')}"
        )
        self.warn_of_mistakes(module)
        self._note_users_of_replaced(before, self.session.entered())
        self._release(None)
        self.run(module)

    def reload(self) -> None:
        """Reads the user's imported and loaded files again. An error in one spares the others."""
        imports = [key for key, module in self.session.imports.items() if _is_users(module)]
        if not (imports or self.files.asked_for):
            raise Error(Diagnostic("no file has been loaded", None, "load one with `:load FILE`"))
        self.session.loader.forget(_is_users)
        for name, alias in imports:
            text = f"import {name} as {alias}" if alias else f"import {name}"
            with self._reporting_errors():
                self.enter(Entry(numbered(text), "<reload>"))
        for source, language in list(self.files.asked_for.values()):
            with self._reporting_errors():
                self.load(Input(read_source(source.path or "", source.name), language))

    @contextmanager
    def _reporting_errors(self) -> Iterator[None]:
        try:
            yield
        except Error as error:
            self.report(error)

    # Lambda terms

    def term_settings(self) -> TermSettings:
        limits = self.limits._replace(strict=False)
        return TermSettings(strategy=self.strategy, notation=self.notation, limits=limits)

    def term_options(self) -> list[str]:
        """The options of `:language lambda` that are in force."""
        strategy = [] if self.strategy == "normal" else ["--strategy", self.strategy]
        return [*flags_of(self.notation), *strategy]

    def take_terms(self, own: Source, whole: Source, settings: TermSettings) -> None:
        """Keeps the definitions of `own`, and reduces its terms. `whole` adds those it needs."""
        if not (items := parse_lambda(own)):  # It is blank, or only a comment.
            return
        check_source(whole, settings.notation, self.warn_of_term)
        names = self.lambdas.keep(own, settings.notation)
        if self.interactive and names:
            self._note_users(*self.lambdas.users_of_earlier(names, in_files=own.path is None))
        if not all(isinstance(item, Definition) for item in items):
            show_terms(self.page(), whole, settings, None)

    def warn_of_term(self, warning: Diagnostic) -> None:
        """A hint may name an option. At the `lam>` prompt, it says how to set that."""
        if not self.lambdas.is_news(warning):
            return
        if warning.hint and self.language is LAMBDA:
            command = " ".join([":language lambda", *self.term_options()])
            hint = re.sub(r"give (--\w+)", rf"enter `{command} \1`", warning.hint)
            warning = warning._replace(hint=hint)
        self.warn(warning)

    # Declarations

    def declare(self, entry: Entry) -> CheckedModule | None:
        """Defines what an entry declares, and gives its module. None if the entry has to wait."""
        if entry.syntax.main and not entry.syntax.items:
            self.report_waiting()
        try:
            module, error = self.session.check(entry.syntax), None
        except Undeclared as undeclared:
            module, error = None, undeclared
        if module and not entry.syntax.items:
            self.warn_of_mistakes(module)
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
        """Reports the entries that have begun to wait. Called before a prompt or an evaluation."""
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
        """Drops each waiting entry that declares a name which the newcomer declares too."""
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
            self.report(error)  # The newcomer is sound, so an entry that waited is at fault.
            return None
        names = [declared for candidate in waited for declared in candidate.declares]
        self.note(f"{_names(names)} {'is' if len(names) == 1 else 'are'} now defined")
        if newcomer and newcomer.entry.syntax.imports:
            self._release(None)
        return module

    def _define(self, module: CheckedModule) -> None:
        before = self.session.scope
        self.warn_of_mistakes(module)
        self.session.define(module)
        if module.syntax.items:
            # An import may be part of `:reload`, which is about to renew the loaded files too.
            files = self.files.sources if module.classes or module.constants else ()
            loaded = (self.session.modules[source] for source in files)
            earlier = (each for each in chain(loaded, self.session.entered()) if each is not module)
            self._note_users_of_replaced(before, earlier)

    def _note_users_of_replaced(self, before: Scope, modules: Iterable[CheckedModule]) -> None:
        if self.interactive:
            self._note_users(*users_of_replaced(before, self.session.scope, modules))

    def _note_users(self, users: Sequence[str], replaced: Sequence[str]) -> None:
        if users:
            refer, them = ("refer", "them") if users[1:] else ("refers", "it")
            self.note(
                f"{listed([*map(quoted, users)])} still {refer} to the earlier "
                f"{listed([*map(quoted, replaced)])}; "
                f"enter {them} again to use the new {'ones' if replaced[1:] else 'one'}"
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
            elif name in self.lambdas.latest:
                hint = f"it is a lambda term; try `:lambda {name}`"
            diagnostics.append(diagnostic._replace(hint=hint))
        return Error(*diagnostics)


def _is_users(module: CheckedModule) -> bool:
    return not is_standard(module.source)


def _names(declared: Sequence[SymbolKey]) -> str:
    return listed([quoted(each.name) for each in declared])
