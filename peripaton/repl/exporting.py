"""Writes the session's definitions as one program, in which each means what it does at the prompt.

A file declares each name once, but at the prompt a name can be declared again while earlier
definitions go on using its old meaning. Such an old version is written under a fresh name:

    per> def x = 1                 def x_1 = 1
    per> def y = x + 1      ->     def y = x_1 + 1
    per> def x = 5                 def x = 5

Likewise a use of `it` becomes a constant for the expression that gave the value, and an imported
name that has since been hidden is reached through an alias. The declarations of loaded files are
included, so that the program does not depend on those files.
"""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Collection, Iterator
from itertools import count

from peripaton.frontend.imports import with_dependencies
from peripaton.frontend.modules import PRIMITIVES, CheckedModule
from peripaton.frontend.scopes import imported_scope
from peripaton.frontend.symbols import SymbolKey, class_key, constant_key
from peripaton.frontend.syntax import Import
from peripaton.ide.comments import with_comments
from peripaton.repl.declarations import (
    Written,
    declarations_of,
    look_up,
    top_level_uses,
)
from peripaton.repl.entries import Entry
from peripaton.repl.session import LAST_VALUE, Session
from peripaton.stdlib_files import LIBRARY, is_standard
from visicalc.diagnostics.wording import quoted
from visicalc.source import Source, Span
from visicalc.source.names import Use
from visicalc.syntax import Name

_WORD = re.compile(r"[\w']+")


class Export:
    """`text` is the program, for a file in `folder`."""

    def __init__(self, session: Session, loaded: Collection[Source], folder: str) -> None:
        self.renamed: list[tuple[str, str]] = []
        """The name of each old version that is still in use, and the name that it is given."""
        self.faults: list[str] = []
        """Each way in which the program will not mean the same."""
        self._session, self._folder = session, folder
        self._imports = self._visible_imports(loaded)
        # A copy of an imported file's classes would not be the ones that its importer knows.
        imported = {_file(each) for m in self._imports.values() for each in with_dependencies(m)}
        self._written: dict[Span, Written] = {}
        for source, module in session.modules.items():
            if source in loaded and _file(module) in imported:
                if self._is_in_scope(module):
                    self._imports[self._module_name(module), None] = module
            elif source in loaded or isinstance(source, Entry):
                self._written.update({each.name: each for each in declarations_of(module)})
            elif origin := session.origins.get(source):
                self._written[Span(source, 0, 0)] = _as_constant(source, origin)
        texts = {each.whole.source.text for each in self._written.values()}
        self._taken = {word for text in texts for word in _WORD.findall(text)}
        self._taken |= {*session.scope.classes, *session.scope.constants, *session.scope.aliases}
        self._scope = imported_scope(
            [(_import(*key), module) for key, module in self._imports.items()], None
        )
        self._names = self._name_what_is_needed()
        self._declared = {self._written[at].key._replace(name=n) for at, n in self._names.items()}
        self._aliases = {_file(m): alias for (_, alias), m in self._imports.items() if alias}
        declarations = [self._text_of(self._written[at]) for at in self._names]
        imports = [
            f"import {name} as {alias}" if alias else f"import {name}"
            for name, alias in self._imports
        ]
        self.count = len(declarations)
        self.text = "\n".join("\n".join(part) + "\n" for part in (imports, declarations) if part)

    def _is_in_scope(self, module: CheckedModule) -> bool:
        return any(each.is_in(self._session.scope) for each in declarations_of(module))

    def _visible_imports(
        self, loaded: Collection[Source]
    ) -> dict[tuple[str, str | None], CheckedModule]:
        """Those of the prompt and of loaded files. Of two with one alias, the later counts."""
        latest: dict[str, tuple[str | None, CheckedModule]] = {}
        current = {source.path or source.name: source for source in loaded}
        for source, module in self._session.modules.items():
            if isinstance(source, Entry) or source in current.values():
                for declaration, imported in zip(
                    module.syntax.imports, module.imports, strict=False
                ):
                    alias = declaration.alias.text if declaration.alias else None
                    if alias is None or alias in self._session.scope.aliases:
                        latest[alias or _file(imported)] = alias, imported
        return {(self._module_name(module), alias): module for alias, module in latest.values()}

    def _module_name(self, module: CheckedModule) -> str:
        if module is PRIMITIVES:
            return "primitives"
        path = os.path.splitext(module.source.path or "")[0]
        start = LIBRARY if is_standard(module.source) else self._folder or os.curdir
        try:
            parts = os.path.relpath(path, start).split(os.sep)
        except ValueError:  # It is on another drive.
            parts = [""]
        if not all(map(_WORD.fullmatch, parts)):
            self.faults.append(f"it imports {quoted(module.source.name)}; put that file beside it")
            return os.path.basename(path)
        return ".".join(parts)

    def _name_what_is_needed(self) -> dict[Span, str]:
        """A name for each declaration that is in scope or is used by one, oldest first."""
        current = {at for at, each in self._written.items() if each.is_in(self._session.scope)}
        current -= {Span(source, 0, 0) for source in self._session.origins}
        needed, pending = set(current), list(current)
        while pending:
            used = {use.declaration.span for use in self._written[pending.pop()].uses}
            pending += (new := (used & self._written.keys()) - needed)
            needed |= new
        names = {at: each.key.name for at, each in self._written.items() if at in needed}
        for at, name in names.items():
            if at not in current:
                names[at] = self._fresh(name)
                self.renamed.append((name, names[at]))
        return names

    def _fresh(self, name: str) -> str:
        fresh = next(each for n in count(1) if (each := f"{name}_{n}") not in self._taken)
        self._taken.add(fresh)
        return fresh

    def _text_of(self, written: Written) -> str:
        name = self._names[written.name]
        changes = [(use.span, self._spelling(use)) for use in written.uses]
        if written.name.source is written.whole.source:
            span, opening = with_comments(written.whole), ""
            changes.insert(0, (written.name, name))
        else:
            span, opening = written.whole, f"def {name} = "
        return opening + "".join(_changed(span, changes)).strip()

    def _spelling(self, use: Use) -> str:
        """How the program must write a name, for it to refer to the same declaration."""
        kind, name, declared_at = use.declaration
        if declared_at in self._names:
            return self._names[declared_at]
        written = unicodedata.normalize("NFC", "".join(use.span.text.split()))
        key = class_key(written) if kind == "class" else constant_key(written)
        module = self._session.modules.get(declared_at.source)
        if self._reaches(key, module):
            return written
        if module is None:
            self.faults.append(f"the built-in {quoted(name)} is hidden where {use.span} uses it")
            return written
        if _file(module) not in self._aliases:
            module_name = self._module_name(module)
            self._aliases[_file(module)] = alias = self._fresh(module_name.rpartition(".")[2])
            self._imports[module_name, alias] = module
        return f"{self._aliases[_file(module)]}.{name}"

    def _reaches(self, key: SymbolKey, module: CheckedModule | None) -> bool:
        """Whether, in the program, a name will come from `module`. None means built in."""
        if key in self._declared or not (entity := look_up(self._scope, key)):
            return False
        found = self._session.modules.get(entity.span.source)
        return (found and _file(found)) == (module and _file(module))


def _file(module: CheckedModule) -> str:
    """Identifies a module, and is the same after it has been read again."""
    return os.path.realpath(module.source.path) if module.source.path else module.source.name


def _import(name: str, alias: str | None) -> Import:
    return Import(Name(name), Name(alias) if alias else None)


def _as_constant(value: Source, origin: CheckedModule) -> Written:
    """A value of `it`, as a constant that is defined by the main expression of `origin`."""
    start = origin.syntax.items[-1].span.end if origin.syntax.items else 0
    expression = Span(origin.source, start, len(origin.source.text))
    uses = [use for use in top_level_uses(origin) if use.span.start >= start]
    return Written(constant_key(LAST_VALUE), Span(value, 0, 0), expression, uses)


def _changed(span: Span, changes: list[tuple[Span, str]]) -> Iterator[str]:
    position = span.start
    for place, text in changes:
        yield span.source.text[position : place.start] + text
        position = place.end
    yield span.source.text[position : span.end]
