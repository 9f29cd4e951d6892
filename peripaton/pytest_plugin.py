"""Lets pytest collect tests that are written in Peripaton. See stdlib/testing.per."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from visicalc.diagnostics import Error

if TYPE_CHECKING:
    from peripaton.engines import Engine
    from peripaton.frontend.modules import CheckedModule, Constant


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix.lower() == ".per" and file_path.name.startswith("test_"):
        return PeripatonFile.from_parent(parent, path=file_path)
    return None


class PeripatonFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from peripaton.engines import start_engine
        from peripaton.frontend.loader import Loader
        from visicalc.source.files import read_source

        try:
            module = Loader().load(read_source(self.path))
        except Error as error:
            raise self.CollectError(str(error)) from None
        for kind in ("compiled", "reference"):
            engine = start_engine(reference=kind == "reference")
            for test in module.constants:
                if test.name.startswith("test"):
                    yield PeripatonTest.from_parent(
                        self, name=f"{test.name}[{kind}]", module=module, test=test, engine=engine
                    )


class PeripatonTest(pytest.Item):
    def __init__(
        self, *, module: CheckedModule, test: Constant, engine: Engine, **more: Any
    ) -> None:
        super().__init__(**more)
        self._module = module
        self._test = test
        self._engine = engine

    def runtest(self) -> None:
        from peripaton.frontend.checker import check
        from peripaton.frontend.parser import parse
        from peripaton.runtime.values import FALSE
        from visicalc.source import Source

        call = parse(Source(f"({self._test.name} new Unit[])", "<test>"))
        caller = check(call, [], self._module.scope)
        caller.imports.append(self._module)
        result = self._engine.run_module(caller)
        # A test that is, or gives, a bare comparison must not pass when that is false.
        if result is FALSE or self._engine.value_of(self._test) is FALSE:
            pytest.fail(f"{self._test.span}: `{self._test.name}` gave false", pytrace=False)

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        if isinstance(excinfo.value, Error):
            return str(excinfo.value)
        return super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        span = self._test.span
        return self.path, span.source.position(span.start)[0] - 1, self.name
