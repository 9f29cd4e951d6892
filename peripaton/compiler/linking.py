"""A compiled module as plain data, and how it is joined to the modules that it uses."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from peripaton.frontend.symbols import SymbolKey, SymbolKind
from peripaton.runtime import (
    calls,
    failures,
    files,
    integers,
    operations,
    patterns,
    primitives,
    printing,
    raising,
    streams,
    values,
)
from translators.python import engine, stack
from visicalc.diagnostics import call_stack
from visicalc.source import encoding

RUNTIME = (
    *engine.RUNTIME,
    *(stack, call_stack, encoding),
    *(values, integers, printing, operations, calls, streams, files),
    *(patterns, failures, raising, primitives),
)

RUNTIME_GLOBALS = engine.runtime_namespace(RUNTIME)

Exports = dict[SymbolKey, Any]
"""A module's classes and constants, as they are at run time."""


class ModuleCode(NamedTuple):
    unit: tuple[Any, ...]
    """A `CodeUnit`'s items; `marshal` takes no named tuple."""
    links: list[tuple[str, int, SymbolKind, str]]
    """Each global from another module: its name, that module's index, and the export's key."""
    exports: list[tuple[str, SymbolKind, str]]
    """Each global that other modules may use: its name, and its key."""
    keeps_callers: bool
    """Whether its tail calls keep frames, so that an invocation may take more than two."""

    @property
    def modules_needed(self) -> int:
        """How many of the modules in its `nearest_first` it may use. It is the first itself."""
        return max((index + 1 for _, index, _, _ in self.links), default=1)

    def link(self, dependencies: Sequence[Exports]) -> dict[str, Any]:
        """Globals for the module, given the exports of the modules that it needs."""
        namespace = dict(RUNTIME_GLOBALS)
        for global_name, index, kind, name in self.links:
            namespace[global_name] = dependencies[index][SymbolKey(kind, name)]
        return namespace
