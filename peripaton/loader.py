"""From a source to a checked module, with all that it imports."""

from __future__ import annotations

from peripaton.checker import check
from peripaton.imports import ImportWalk
from peripaton.modules import PRIMITIVES, Module
from peripaton.parser import parse
from peripaton.syntax import Program
from visicalc.limits import deep_syntax
from visicalc.source import Source


class Loader(ImportWalk[Module]):
    """Modules from one loader share the modules that they import."""

    def __init__(self) -> None:
        super().__init__(PRIMITIVES)

    def make(self, source: Source) -> Module:
        return self.check(parse(source))

    def check(self, syntax: Program, previous: Module | None = None) -> Module:
        """Loads the imports of a parsed module, and checks it. See `checker.check`."""
        with deep_syntax(syntax.span):
            imported = [self.imported(i.module.text, i.module.span) for i in syntax.imports]
        return check(syntax, imported, previous)
