"""The front end's loader, with what an editor needs besides."""

from __future__ import annotations

from collections.abc import Callable

from peripaton.frontend.checker import examine
from peripaton.frontend.imports import nearest_first
from peripaton.frontend.loader import Loader
from peripaton.frontend.modules import CheckedModule
from peripaton.ide.mending import MENDER
from visicalc.lalr.driver import Parsed
from visicalc.source import Source, Span
from visicalc.source.provider import SourceProvider


class EditorLoader(Loader):
    def __init__(self, sources: SourceProvider) -> None:
        super().__init__(sources)
        self._whole: dict[CheckedModule, CheckedModule] = {}

    def examine_once(self, source: Source) -> CheckedModule:
        """As `examine`, unless the source's file has been examined or imported already."""
        return self._known(source) or self.examine(source)

    def holds(self, module: CheckedModule) -> bool:
        """False once the module has been forgotten."""
        return self._known(module.source) is module

    def forget(self, is_stale: Callable[[CheckedModule], bool]) -> None:
        super().forget(is_stale)
        self.forget_mended()

    def forget_mended(self) -> None:
        self._whole.clear()

    def whole(self, module: CheckedModule) -> CheckedModule:
        """The module itself if it and its imports parse, and otherwise a mended one."""
        if module not in self._whole:
            self._whole[module] = module  # An import cycle ends here.
            if any(each.gaps.mentioned for each in nearest_first(module)):
                self._whole[module] = self.mended(module.source)
        return self._whole[module]

    def mended(self, source: Source, focus: Span | None = None) -> CheckedModule:
        """The module with every declaration, even those that do not parse. See `mending`."""
        parsed = Parsed(MENDER.mend(source, focus))
        module = self.examine_parsed(parsed)
        imports = [self.whole(each) for each in module.imports]
        return module if imports == module.imports else examine(parsed, imports)
