"""Lets pytest collect tests that are written in Peripaton. See stdlib/testing.per.

pytest imports this module in every project that has Peripaton installed. It must therefore load
under any release of pytest, and it imports the language only once it finds a test.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from visicalc.diagnostics import Error

if TYPE_CHECKING:
    from peripaton.engines import Engine
    from peripaton.frontend.modules import CheckedModule, Constant

_STRICT = "peripaton_strict"


def pytest_addoption(parser: pytest.Parser) -> None:
    effect = "in test_*.per, make it an error to fall through to the root's method"
    group = parser.getgroup("peripaton")
    group.addoption("--peripaton-strict", action="store_true", dest=_STRICT, help=effect)
    parser.addini(_STRICT, effect, type="bool", default=False)


def _collect_by_file_path(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    return PeripatonFile.from_parent(parent, path=file_path) if _holds_tests(file_path) else None


def _collect_by_path(path: Any, parent: pytest.Collector) -> pytest.Collector | None:
    return PeripatonFile.from_parent(parent, fspath=path) if _holds_tests(Path(path)) else None


# pytest refuses to start if a hook has a parameter that it does not know. pytest 7 renamed this
# one, and was also the first to have `version_tuple`.
pytest_collect_file = (
    _collect_by_file_path if hasattr(pytest, "version_tuple") else _collect_by_path
)


def _holds_tests(path: Path) -> bool:
    return path.suffix.lower() == ".per" and path.name.startswith("test_")


class PeripatonFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from peripaton.engines import start_engine
        from peripaton.frontend.loader import Loader
        from visicalc.limits import Limits
        from visicalc.source.files import read_source

        try:
            module = Loader().load(read_source(_path_of(self)))
        except Error as error:
            raise self.CollectError(str(error)) from None
        limits = Limits(strict=self.config.getoption(_STRICT) or self.config.getini(_STRICT))
        for kind in ("compiled", "reference"):
            engine = start_engine(limits, reference=kind == "reference")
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
        from peripaton.testing import run_test

        run_test(self._engine, self._module, self._test)

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        if isinstance(excinfo.value, Error):
            return str(excinfo.value)
        return super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        span = self._test.span
        return _path_of(self), span.source.position(span.start)[0] - 1, self.name


def _path_of(node: Any) -> Any:
    """Before pytest 7, a node has only `fspath`."""
    return node.path if hasattr(node, "path") else node.fspath
