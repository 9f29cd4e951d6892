"""A compiled module as plain data, and how it is joined to the modules that it uses."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

from peripaton.runtime import (
    calls,
    failures,
    files,
    integers,
    operations,
    primitives,
    printing,
    values,
)
from translators.python import engine, stack
from visicalc.diagnostics import call_stack, wording
from visicalc.source import encoding

RUNTIME = (
    *engine.RUNTIME,
    *(stack, wording, call_stack, encoding),
    *(values, integers, printing, operations, calls, files, primitives, failures),
)

RUNTIME_GLOBALS = engine.runtime_namespace(RUNTIME)

Exports = dict[str, Any]
"""A module's classes and constants, under keys such as "class Pair" and "def origin"."""


class ModuleCode(NamedTuple):
    unit: tuple[Any, ...]
    """A `CodeUnit`'s items; `marshal` takes no named tuple."""
    links: list[tuple[str, int, str]]
    """Each global from another module: its name, that module's index, and the export's key."""
    exports: dict[str, str]
    """The global behind each export's key."""

    def link(self, exports: Iterable[Exports]) -> dict[str, Any]:
        """Globals for the module, given the exports of each module in its `nearest_first`."""
        needed = max((index + 1 for _, index, _ in self.links), default=0)
        dependencies = list(islice(exports, needed))
        namespace = dict(RUNTIME_GLOBALS)
        namespace.update((name, dependencies[index][key]) for name, index, key in self.links)
        return namespace
