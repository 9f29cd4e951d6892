"""Peripaton from Python: `evaluate` an expression, or `load` a module and use what it declares."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any

from peripaton.compiler.engine import CompiledEngine
from peripaton.compiler.linking import Exports
from peripaton.crossing import (
    NoSuchName,
    WrongArgument,
    from_peripaton,
    python_class,
    raised_values_crossing,
)
from peripaton.frontend.symbols import class_key, constant_key
from peripaton.languages import (
    language_of,
)
from visicalc.diagnostics import Diagnostic, StaticError
from visicalc.diagnostics.wording import did_you_mean, quoted
from visicalc.source import Source
from visicalc.source.files import read_source


class Module:
    """A loaded module. Its classes and constants are attributes, and also items by name."""

    def __init__(self, name: str, exports: Exports) -> None:
        self.__name = name
        self.__exports = exports

    def __getitem__(self, name: str) -> Any:
        if not isinstance(name, str):
            raise _wrong_type("a module's items are found by name", name)
        if class_key(name) in self.__exports:
            return python_class(self.__exports[class_key(name)])
        if constant_key(name) in self.__exports:
            return from_peripaton(self.__exports[constant_key(name)])
        message = f"there is no class or constant {quoted(name)}"
        raise NoSuchName(Diagnostic(message, self.__name, did_you_mean(name, dir(self))))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_Module__"):
            raise AttributeError(name)
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter({key.name: None for key in self.__exports if key.kind != "anonymous"})

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        return f"<Peripaton module {self.__name}>"


def evaluate(text: str) -> Any:
    """Runs a Peripaton program and returns its value. Imports are found from the current folder."""
    if not isinstance(text, str):
        hint = None
        if isinstance(text, bytes | bytearray):
            hint = "decode it first: `text.decode()`"
        elif isinstance(text, os.PathLike):
            hint = "`peripaton.load` takes a path"
        raise _wrong_type("`evaluate` takes a program's text", text, hint)
    with raised_values_crossing():
        return from_peripaton(CompiledEngine(is_guest=True).run_source(Source(text)))


def load(path: str | os.PathLike[str]) -> Module:
    """Loads a .per or .vc file as `import` would: its main expression is not run."""
    if not isinstance(path, str | bytes | os.PathLike):
        hint = "for an open file, pass its `name`" if hasattr(path, "read") else None
        raise _wrong_type("`load` takes a file's path", path, hint)
    source = read_source(os.fsdecode(path))
    try:
        return load_source(source)
    except StaticError:
        language = language_of(source.name)
        if not (language and language.instead_of_import):
            raise
    message = (
        f"`load` takes Peripaton (.per) or VisiCalc (.vc), but this file holds {language.title}"
    )
    raise StaticError(Diagnostic(message, source.name, language.instead_of_import))


def load_source(source: Source) -> Module:
    engine = CompiledEngine(is_guest=True)
    with raised_values_crossing():
        engine.run_source(source, main=False)
    return Module(source.name, engine.exports[source])


def _wrong_type(wanted: str, given: object, hint: str | None = None) -> WrongArgument:
    message = f"{wanted}, as a `str`, but this is a Python {quoted(type(given).__name__)}"
    return WrongArgument(Diagnostic(message, None, hint))
