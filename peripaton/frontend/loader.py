"""From a source to a checked module, with all that it imports."""

from __future__ import annotations

import os
from collections.abc import Callable

from peripaton.frontend.checker import check
from peripaton.frontend.imports import ImportWalk
from peripaton.frontend.modules import PRIMITIVES, CheckedModule, Scope
from peripaton.frontend.parser import parse
from peripaton.frontend.syntax import Program
from visicalc.limits import deep_syntax
from visicalc.source import Source


class Loader(ImportWalk[CheckedModule]):
    """Modules from one loader share the modules that they import."""

    def __init__(self) -> None:
        super().__init__(PRIMITIVES)

    def make(self, source: Source) -> CheckedModule:
        return self.check(parse(source))

    def check(self, syntax: Program, outer: Scope | None = None) -> CheckedModule:
        """Loads the imports of a parsed module, and checks it. See `checker.check`."""
        with deep_syntax(syntax.span):
            imported = [self.imported(i.module.text, i.module.span) for i in syntax.imports]
        return check(syntax, imported, outer)

    def load_once(self, source: Source) -> CheckedModule:
        """As `load`, unless the source's file has been loaded or imported already."""
        known = self._finished.get(os.path.realpath(source.path)) if source.path else None
        return known or self.load(source)

    def forget(self, is_stale: Callable[[CheckedModule], bool]) -> None:
        """Stale modules, and those that import them, are read again when they are next needed."""
        forgotten: set[CheckedModule] = set()
        for identity, module in list(self._finished.items()):  # Each comes after its imports.
            if is_stale(module) or not forgotten.isdisjoint(module.imports):
                forgotten.add(self._finished.pop(identity))
