"""`:load` and `:reload`. A file means what it means to `run`: it does not see the session."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import TypeVar

import visicalc
from peripaton.frontend.modules import BUILT_IN, CheckedModule, Scope
from peripaton.frontend.scopes import imported_scope
from peripaton.languages import (
    PERIPATON,
    VISICALC,
    Input,
    language_of,
)
from peripaton.repl.session import Session, has_changed
from visicalc.diagnostics import IncompleteInput
from visicalc.source.encoding import argument_bytes
from visicalc.source.files import read_source

T = TypeVar("T")


def read_named(word: str) -> Input:
    """Reads a file whose name is written as to a shell: perhaps in quotes, or from `~`."""
    path = path_of(word)
    if not language_of(path) and not os.path.isfile(path) and os.path.isfile(f"{path}.per"):
        path += ".per"
    return Input(read_source(path), language_of(path) or PERIPATON)


def path_of(word: str) -> str:
    is_quoted = len(word) > 1 and word[0] == word[-1] and word[0] in "\"'"
    text = word[1:-1] if is_quoted else word.replace("\\ ", " ")
    # Names are UTF-8 on disk even where the locale is ASCII.
    return os.path.expanduser(os.fsdecode(argument_bytes(text)))


class LoadedFiles:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.asked_for: dict[str, Input] = {}
        """By path. One that failed to load is here too, so that `:reload` tries it again."""
        self._scopes: dict[str, Scope] = {}

    def note(self, given: Input) -> None:
        if given.source.path and os.path.isfile(given.source.path):
            path = os.path.realpath(given.source.path)
            self.asked_for.pop(path, None)
            self.asked_for[path] = given

    def load(self, given: Input) -> CheckedModule:
        """Sets the file's constants, and brings into scope all that the file itself sees."""
        session, source = self._session, given.source
        if given.language is VISICALC:
            with suppress(IncompleteInput):  # Here it may do without a main expression.
                visicalc.check(visicalc.parse(source))
        session.loader.forget(has_changed)
        module = session.loader.load_once(source)
        session.prepare(module)
        path = os.path.realpath(source.path) if source.path else source.name
        session.scope = _exchanged(session.scope, self._scopes.get(path, Scope()), module.scope)
        self._scopes[path] = module.scope
        return module


def _exchanged(scope: Scope, old: Scope, new: Scope) -> Scope:
    """`scope`, with the names of a file's new version in place of those of its old one."""
    built_in = imported_scope([], None).classes
    declared = {name: cls for name, cls in new.classes.items() if cls not in BUILT_IN}
    return Scope(
        built_in | _without(scope.classes, old.classes) | declared,
        _without(scope.constants, old.constants) | new.constants,
        (scope.aliases - new.constants.keys()) | new.aliases,
        scope.rival_classes | new.rival_classes,
        scope.rival_constants | new.rival_constants,
    )


def _without(names: dict[str, T], old: dict[str, T]) -> dict[str, T]:
    return {name: entity for name, entity in names.items() if old.get(name) is not entity}
