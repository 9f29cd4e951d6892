"""Compiles a program and its imports, or finds them in the cache.

An entry is keyed by its module's text and the compiler. It also records a fingerprint of all
that the module imported, directly or not, and is used only while that still matches. Where all
entries do, neither the parser nor the compiler is even loaded.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from peripaton.compiler.cache import compilation_key, load_compiled, store_compiled
from peripaton.compiler.linking import ModuleCode
from peripaton.frontend.imports import ImportWalk
from peripaton.stdlib_files import PRIMITIVES_SOURCE
from visicalc.diagnostics import Error, LimitError
from visicalc.source import Source, Span
from visicalc.support.cache import cache_key

if TYPE_CHECKING:
    from peripaton.frontend.modules import CheckedModule
    from peripaton.frontend.syntax import Program


class _Entry(NamedTuple):
    imports: list[tuple[str, int, int]]
    """Each imported module's name, and where that is written."""
    fingerprint: str
    interface: str
    code: tuple[object, ...]


class Built:
    """A compiled module."""

    def __init__(self, source: Source, imports: list[Built], entry: _Entry) -> None:
        self.source = source
        self.imports = imports
        self.entry = entry

    @property
    def code(self) -> ModuleCode:
        return ModuleCode._make(self.entry.code)


BUILT_PRIMITIVES = Built(PRIMITIVES_SOURCE, [], _Entry([], "primitives", "", ()))


class ModuleBuilder(ImportWalk[Built]):
    def __init__(self, *, metered: bool) -> None:
        super().__init__(BUILT_PRIMITIVES)
        self._metered = metered
        self._interfaces: dict[Built, CheckedModule] = {}

    def build(self, source: Source) -> Built:
        try:
            return self.take(source)
        except LimitError:
            raise
        except Error:
            from peripaton.frontend.loader import Loader

            Loader().load(source)  # We stop at the first broken module; this reports them all.
            raise

    def make(self, source: Source) -> Built:
        key = compilation_key(source, "peripaton", self._metered)
        syntax, cached = None, load_compiled(key)
        entry = _Entry(*cached) if cached else None
        if entry:
            written = entry.imports
        else:
            syntax = _parse(source)
            written = [(each.module.text, *each.module.span[1:]) for each in syntax.imports]
        imports = [self.imported(name, Span(source, start, end)) for name, start, end in written]
        fingerprint = cache_key(key, *[built.entry.fingerprint for built in imports])
        if entry and entry.fingerprint == fingerprint:
            return Built(source, imports, entry)

        from peripaton.compiler.compilation import compile_module
        from peripaton.compiler.interface import interface

        module = self._check(syntax or _parse(source), imports)
        code = compile_module(module, metered=self._metered)
        entry = _Entry(written, fingerprint, interface(module), tuple(code))
        store_compiled(key, tuple(entry))
        built = Built(source, imports, entry)
        self._interfaces[built] = module
        return built

    def _check(self, syntax: Program, imports: list[Built]) -> CheckedModule:
        from peripaton.frontend.checker import check
        from peripaton.frontend.modules import PRIMITIVES

        self._interfaces[BUILT_PRIMITIVES] = PRIMITIVES
        for built in imports:
            if built not in self._interfaces:
                interface = _parse(
                    Source(built.entry.interface, built.source.name, built.source.path)
                )
                self._interfaces[built] = self._check(interface, built.imports)
        return check(syntax, [self._interfaces[built] for built in imports])


def _parse(source: Source) -> Program:
    from peripaton.frontend.parser import parse

    return parse(source)
