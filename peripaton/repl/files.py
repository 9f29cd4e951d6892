"""`:load` and `:reload`. A file does not see the session, so it means the same as under `run`."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import TypeVar

import visicalc
from peripaton.frontend.modules import BUILT_IN, CheckedModule, Scope
from peripaton.frontend.scopes import imported_scope
from peripaton.languages import PERIPATON, VISICALC, Input, language_of
from peripaton.repl.session import Session, has_changed
from visicalc.diagnostics import IncompleteInput
from visicalc.source import Source
from visicalc.source.encoding import argument_bytes
from visicalc.source.files import read_source

T = TypeVar("T")


def read_named(word: str) -> Input:
    path = file_named(word)
    return Input(read_source(path), language_of(path) or PERIPATON)


def file_named(word: str) -> str:
    """As `path_of`, but the extension .per may be left out."""
    path = path_of(word)
    lacks_extension = not language_of(path) and not os.path.isfile(path)
    return f"{path}.per" if lacks_extension and os.path.isfile(f"{path}.per") else path


def path_of(word: str) -> str:
    """The path that a word stands for in a shell: it may be in quotes, or start with `~`."""
    is_quoted = len(word) > 1 and word[0] == word[-1] and word[0] in "\"'"
    text = word[1:-1] if is_quoted else word.replace("\\ ", " ")
    # Names are UTF-8 on disk even where the locale is ASCII.
    return os.path.expanduser(os.fsdecode(argument_bytes(text)))


def check_class_table(source: Source) -> None:
    """Raises the errors of a VisiCalc file, which here needs no main expression."""
    with suppress(IncompleteInput):
        visicalc.check(visicalc.parse(source))


class LoadedFiles:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.asked_for: dict[str, Input] = {}
        """By path. One that failed to load is here too, so that `:reload` tries it again."""
        self.sources: dict[Source, None] = {}
        """Every version of every module that was loaded, oldest first."""
        self._scopes: dict[str, Scope] = {}

    def is_in_use(self, path: str) -> bool:
        """Whether a file has been loaded or imported."""
        imported = (source.path for source in self._session.modules if source.path)
        return os.path.realpath(path) in {*self.asked_for, *map(os.path.realpath, imported)}

    def note(self, given: Input) -> None:
        if given.source.path and os.path.isfile(given.source.path):
            path = os.path.realpath(given.source.path)
            self.asked_for.pop(path, None)
            self.asked_for[path] = given

    def load(self, given: Input) -> CheckedModule:
        """Sets the file's constants, and brings into scope all that the file itself sees."""
        session, source = self._session, given.source
        if given.language is VISICALC:
            check_class_table(source)
        session.loader.forget(has_changed)
        module = session.loader.load_once(source)
        session.prepare(module)
        path = os.path.realpath(source.path) if source.path else source.name
        session.scope = _exchanged(session.scope, self._scopes.get(path, Scope()), module.scope)
        self._scopes[path], self.sources[module.source] = module.scope, None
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
