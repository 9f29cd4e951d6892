"""The front end's entry point: from a source to a checked module, with all that it imports."""

from __future__ import annotations

import os
from collections.abc import Callable

from peripaton.frontend.checker import examine
from peripaton.frontend.imports import ImportWalk, with_dependencies
from peripaton.frontend.modules import PRIMITIVES, CheckedModule, Scope
from peripaton.frontend.parser import parse_partly
from peripaton.frontend.syntax import Import, Program
from visicalc.diagnostics import Diagnostic, Error, LimitError
from visicalc.diagnostics.collector import raise_errors
from visicalc.lalr.driver import Parsed
from visicalc.limits import deep_syntax
from visicalc.source import Source, Span
from visicalc.source.names import Gaps
from visicalc.source.provider import DISK, SourceProvider


class Loader(ImportWalk[CheckedModule]):
    """Modules from one loader share the modules that they import."""

    def __init__(self, sources: SourceProvider = DISK) -> None:
        super().__init__(PRIMITIVES, sources)
        self._reported: set[CheckedModule] = set()

    def examine(self, source: Source) -> CheckedModule:
        """As much of a module as can be made. See `all_diagnostics` for what is wrong with it."""
        return self.take(source)

    def load(self, source: Source) -> CheckedModule:
        """A module that can run. Raises `StaticError` with its errors and those of its imports."""
        return self.unless_wrong(self.take(source))

    def load_once(self, source: Source) -> CheckedModule:
        """As `load`, unless the source's file has been loaded or imported already."""
        return self.unless_wrong(self._known(source) or self.take(source))

    def new_diagnostics(self, source: Source) -> list[Diagnostic]:
        """The diagnostics of a source and its imports, except any that an earlier call returned."""
        module = self._known(source) or self.take(source)
        new = with_dependencies(module, skip=self._reported.__contains__)
        self._reported.update(new)
        return [diagnostic for each in new for diagnostic in each.diagnostics]

    def make(self, source: Source) -> CheckedModule:
        return self.examine_parsed(parse_partly(source))

    def examine_parsed(self, parsed: Parsed[Program], outer: Scope | None = None) -> CheckedModule:
        """Loads the imports of a parsed module, and checks it. See `checker.examine`."""
        diagnostics = list(parsed.diagnostics)
        with deep_syntax(parsed.tree.span):
            imported = [self._imported_or_gap(each, diagnostics) for each in parsed.tree.imports]
        return examine(parsed._replace(diagnostics=diagnostics), imported, outer)

    def unless_wrong(self, module: CheckedModule) -> CheckedModule:
        """Raises any errors of a module and its imports, and forgets the modules that have them."""
        if diagnostics := all_diagnostics(module):
            self.forget(lambda each: bool(each.diagnostics))
            raise_errors(diagnostics)
        return module

    def forget(self, is_stale: Callable[[CheckedModule], bool]) -> None:
        """Stale modules, and those that import them, are read again when they are next needed."""
        forgotten: set[CheckedModule] = set()
        for identity, module in list(self._finished.items()):  # Each comes after its imports.
            if is_stale(module) or not forgotten.isdisjoint(module.imports):
                forgotten.add(self._finished.pop(identity))

    def _known(self, source: Source) -> CheckedModule | None:
        return self._finished.get(os.path.realpath(source.path)) if source.path else None

    def _imported_or_gap(self, declaration: Import, diagnostics: list[Diagnostic]) -> CheckedModule:
        """A failed import gives an empty module with a gap, so its names cause no more errors."""
        name = declaration.module
        try:
            return self.imported(name.text, name.span)
        except LimitError:
            raise
        except Error as error:
            diagnostics += error.diagnostics
        nothing = Program((), None, span=Span(Source("", name.text), 0, 0))
        return CheckedModule(nothing, gaps=Gaps(prefixes=("",)))


def all_diagnostics(module: CheckedModule) -> list[Diagnostic]:
    """The diagnostics of a module's imports, then its own. An unreadable file is reported once."""
    found = [each for needed in with_dependencies(module) for each in needed.diagnostics]
    return list({(str(each.place), each.message): each for each in found}.values())
