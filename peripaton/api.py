"""Peripaton from Python: `evaluate` an expression, or `load` a module and use what it declares."""

from __future__ import annotations

import os
from typing import Any

from peripaton.compiler.engine import CompiledEngine
from peripaton.compiler.linking import Exports
from peripaton.crossing import NoSuchName, from_peripaton, python_class
from visicalc.diagnostics import Diagnostic
from visicalc.reading import read_source
from visicalc.source import Source
from visicalc.wording import did_you_mean, quoted


class Module:
    """A loaded module. Its classes and constants are attributes, and also items by name."""

    def __init__(self, name: str, exports: Exports) -> None:
        self.__name = name
        self.__exports = exports

    def __getitem__(self, name: str) -> Any:
        if f"class {name}" in self.__exports:
            return python_class(self.__exports[f"class {name}"])
        if f"def {name}" in self.__exports:
            return from_peripaton(self.__exports[f"def {name}"])
        message = f"there is no class or constant {quoted(name)}"
        raise NoSuchName(Diagnostic(message, self.__name, did_you_mean(name, dir(self))))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_Module__"):
            raise AttributeError(name)
        return self[name]

    def __dir__(self) -> list[str]:
        return [key.partition(" ")[2] for key in self.__exports if not key.startswith("literal ")]

    def __repr__(self) -> str:
        return f"<Peripaton module {self.__name}>"


def evaluate(text: str) -> Any:
    """Runs a Peripaton program and returns its value. Imports are found from the current folder."""
    return from_peripaton(CompiledEngine().run_source(Source(text)))


def load(path: str | os.PathLike[str]) -> Module:
    """Loads a .per or .vc file as `import` would: its main expression is not run."""
    return load_source(read_source(path))


def load_source(source: Source) -> Module:
    engine = CompiledEngine()
    engine.run_source(source, main=False)
    return Module(source.name, engine.exports[source])
