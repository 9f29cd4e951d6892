"""The state of a session: the names in scope, and the engine that holds their values.

An entry is checked in the session's scope and run as a module. Its scope becomes the session's
only when all its constants are set, so a failure changes nothing. A class that is entered again
is a new class. Code that was compiled earlier stays linked to the old one, and goes on working.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from peripaton.compiler.engine import CompiledEngine
from peripaton.explain.naming import Naming
from peripaton.explain.programs import Classes, nameable_classes
from peripaton.frontend.loader import Loader, all_diagnostics
from peripaton.frontend.modules import (
    BUILT_IN,
    PRIMITIVES,
    AnonymousClass,
    CheckedModule,
    Class,
    Constant,
    Scope,
)
from peripaton.frontend.scopes import imported_scope
from peripaton.frontend.symbols import SymbolKey, constant_key
from peripaton.frontend.syntax import Program
from peripaton.repl.entries import Entry
from peripaton.repl.undeclared import Undeclared, lacks_only_names
from peripaton.runtime.streams import STANDARD_STREAMS, Streams
from peripaton.runtime.values import Unit
from peripaton.stdlib_files import is_standard
from visicalc.diagnostics import Error
from visicalc.lalr.driver import Parsed
from visicalc.limits import Limits
from visicalc.source import Source, Span
from visicalc.source.files import read_source

if TYPE_CHECKING:
    from peripaton.analysis import Analysis

LAST_VALUE = "it"


class Session:
    def __init__(self, limits: Limits, streams: Streams = STANDARD_STREAMS) -> None:
        self.scope = imported_scope([], None)
        self.engine = CompiledEngine(limits, streams=streams)
        self.loader = Loader()
        self.modules: dict[Source, CheckedModule] = {PRIMITIVES.source: PRIMITIVES}
        """The modules whose constants have been set, oldest first."""
        self.imports: dict[tuple[str, str | None], CheckedModule] = {}
        """What each import at the prompt gave, by the module's name and alias."""
        self.origins: dict[Source, CheckedModule] = {}
        """For each value of `it` that is kept, the module whose main expression gave it."""
        self._unused_value: Source | None = None
        """The latest `it`, if no entry uses it. It is then dropped when the next value comes."""

    def check(self, syntax: Program) -> CheckedModule:
        if syntax.imports:
            self.loader.forget(has_changed)
        module = self.loader.examine_parsed(Parsed(syntax), self.scope)
        if lacks_only_names(module) and all_diagnostics(module) == module.diagnostics:
            raise Undeclared(module)
        self.loader.unless_wrong(module)
        # Linking it to every earlier entry would take quadratic time, so link those it uses.
        used: list[Class | Constant] = [*module.classes_named.values(), *module.references.values()]
        sources = dict.fromkeys(entity.span.source for entity in used)
        module.imports += [self.modules[source] for source in sources if source in self.modules]
        if self._unused_value in sources:
            self._unused_value = None
        return module

    def analyse(self, module: CheckedModule) -> Analysis:
        from peripaton.analysis import Analysis, Past  # The first prompt need not wait for this.

        return Analysis([module], past=Past(self.modules.values(), self.origins))

    def define(self, module: CheckedModule) -> None:
        """Sets the constants of a checked entry, and brings what it declares into scope."""
        self.prepare(module)
        for declaration, imported in zip(module.syntax.imports, module.imports, strict=False):
            alias = declaration.alias.text if declaration.alias else None
            self.imports[declaration.module.text, alias] = imported
        self.scope = module.scope
        # The module lives as long as the session, so it keeps only the names that it uses.
        module.scope = Scope({**module.classes_named, **{c.name: c for c in module.classes}})

    def prepare(self, module: CheckedModule) -> None:
        """Sets a module's constants, and those of its imports."""
        self.engine.run_module(module, main=False)
        pending = [module]
        while pending:
            if (each := pending.pop()).source not in self.modules:
                self.modules[each.source] = each
                pending += each.imports

    def evaluate(self, module: CheckedModule) -> Any:
        """The value of a prepared module's main expression."""
        return self.engine.run_module(module)

    def remember(self, value: Any, origin: CheckedModule) -> None:
        """Makes a value `it`, as the constant of a module that has no text."""
        if type(value) is Unit:
            return
        source = Source("", f"<{LAST_VALUE}>")
        constant = Constant(LAST_VALUE, Span(source, 0, 0))
        self.modules[source] = CheckedModule(
            Program((), None, span=constant.span), constants=[constant]
        )
        self.engine.exports[source] = {constant_key(LAST_VALUE): value}
        self.scope = replace(self.scope, constants={**self.scope.constants, LAST_VALUE: constant})
        self.origins[source] = origin
        unused, self._unused_value = self._unused_value, source
        if unused:
            del self.modules[unused], self.engine.exports[unused], self.origins[unused]

    def entered(self) -> Iterator[CheckedModule]:
        """The modules of the entries that were typed, as opposed to those of files."""
        return (module for source, module in self.modules.items() if isinstance(source, Entry))

    def has(self, key: SymbolKey) -> bool:
        return key.name in (self.scope.classes if key.kind == "class" else self.scope.constants)

    def classes(self) -> Classes:
        """The classes in scope. The user's own are those neither built in nor from the library."""
        nameable = nameable_classes(self.scope)
        own = [
            cls
            for cls in dict.fromkeys(nameable.values())
            if cls not in BUILT_IN
            and not (isinstance(cls, AnonymousClass) and cls.is_fn)
            and not is_standard(cls.span.source)
        ]
        return Classes(own, nameable, Naming(nameable, self.modules.values()))


def has_changed(module: CheckedModule) -> bool:
    """Whether a module's file is no longer what was read."""
    path = module.source.path
    if path is None or is_standard(module.source) or not os.path.isfile(path):
        return False
    try:
        return read_source(path).text != module.source.text
    except Error:
        return True
