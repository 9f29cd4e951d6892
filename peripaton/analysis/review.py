"""Checks many sources, and then finds the warnings of them all in one analysis."""

from __future__ import annotations

from collections.abc import Iterator

from peripaton.analysis.results import Analysis, module_of_visicalc, modules_with_errors
from peripaton.frontend.loader import Loader
from peripaton.frontend.modules import CheckedModule
from visicalc.checker import examine_source
from visicalc.diagnostics import Diagnostic
from visicalc.source import Source


class _KeepingLoader(Loader):
    def module_of(self, source: Source) -> CheckedModule:
        """The module of a source that has been taken, or of the import that read its file."""
        return self._known(source) or self._finished[source.name]


class Review:
    """Each `add_...` method gives the errors that the source brings."""

    def __init__(self) -> None:
        self._loader = _KeepingLoader()
        self._modules: dict[CheckedModule, None] = {}

    def add_peripaton(self, source: Source) -> list[Diagnostic]:
        errors = self._loader.new_diagnostics(source)
        self._modules[self._loader.module_of(source)] = None
        return errors

    def add_visicalc(self, source: Source) -> list[Diagnostic]:
        examined = examine_source(source)
        if not examined.diagnostics:
            self._modules[module_of_visicalc(examined)] = None
        return examined.diagnostics

    def warnings(self, *, symmetric: bool) -> Iterator[Diagnostic]:
        broken = modules_with_errors(self._modules)
        if modules := [module for module in self._modules if module not in broken]:
            analysis = Analysis(modules, keeps_classes=False)
            for module in modules:
                for alarm in analysis.warnings(module, symmetric=symmetric):
                    yield alarm.diagnostic
