"""Resolves imports to files, and processes each module once. It needs no parser."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Generic, Protocol, Self, TypeVar

from peripaton.stdlib_files import LIBRARY, library_modules, library_name, module_file
from visicalc.diagnostics import Diagnostic, StaticError
from visicalc.diagnostics.wording import clip, did_you_mean, quoted, terminal_safe
from visicalc.source import Source, Span
from visicalc.source.provider import DISK, SourceProvider

T = TypeVar("T")


class Importer(Protocol):
    @property
    def imports(self) -> Sequence[Self]: ...


M = TypeVar("M", bound=Importer)


def with_dependencies(module: M, skip: Callable[[M], bool] = lambda _: False) -> list[M]:
    """Every module that `module` needs, each after those that it needs, and then `module`.

    A module for which `skip` holds is left out, and so is what only it needs.
    """
    ordered: list[M] = []
    seen, path = {module}, [] if skip(module) else [(module, iter(module.imports))]
    while path:
        imported = next(path[-1][1], None)
        if imported is None:
            ordered.append(path.pop()[0])
        elif imported not in seen and not skip(imported):
            seen.add(imported)
            path.append((imported, iter(imported.imports)))
    return ordered


def nearest_first(module: M) -> Iterator[M]:
    """`module` and all that it needs, breadth first and lazily."""
    seen, found = {module}, [module]
    for each in found:
        yield each
        new = [imported for imported in dict.fromkeys(each.imports) if imported not in seen]
        seen.update(new)
        found += new


class ImportWalk(ABC, Generic[T]):
    """Makes a result of type `T`, such as a checked module, for a source and all it imports."""

    def __init__(self, primitives: T, sources: SourceProvider = DISK) -> None:
        self.sources = sources
        self._primitives = primitives
        self._finished: dict[str, T] = {}
        self._unfinished: dict[str, Source] = {}

    @abstractmethod
    def make(self, source: Source) -> T:
        """Calls `imported` for each of the source's imports."""

    def take(self, source: Source) -> T:
        """Makes the source's `T`, which later imports of its file then share."""
        identity = os.path.realpath(source.path) if source.path else source.name
        self._unfinished[identity] = source
        try:
            self._finished[identity] = self.make(source)
        finally:
            del self._unfinished[identity]
        return self._finished[identity]

    def imported(self, name: str, span: Span) -> T:
        """Resolves `import name` at `span`: first beside that source, then in the library."""
        importer, exists = span.source, self.sources.exists
        beside = module_file(os.path.dirname(importer.path or ""), name, exists)
        path = beside if exists(beside) else module_file(LIBRARY, name, exists)
        if not exists(path):
            if name == "primitives":
                return self._primitives
            raise StaticError(_unknown_module(name, span, self.sources))
        identity = os.path.realpath(path)
        if identity in self._unfinished:
            raise StaticError(self._cycle(identity, name, span))
        if identity in self._finished:
            return self._finished[identity]
        return self.take(
            self.sources.read(path, library_name(path) or _name_beside(importer, name))
        )

    def _cycle(self, identity: str, name: str, span: Span) -> Diagnostic:
        start = list(self._unfinished).index(identity)
        files = [terminal_safe(source.name) for source in self._unfinished.values()][start:]
        hint = None
        if len(files) == 1 and name in library_modules():
            hint = f"this file hides the standard library's {quoted(name)}; rename it"
        message = f"import cycle: {clip(' -> '.join([*files, files[0]]), 300)}"
        return Diagnostic(message, span, hint, code="import-cycle")


def _name_beside(importer: Source, name: str) -> str:
    return module_file(os.path.dirname(importer.name) if importer.path else "", name)


def _unknown_module(name: str, span: Span, sources: SourceProvider) -> Diagnostic:
    files = sources.names_in(os.path.dirname(span.source.path or ""))
    nearby = [file.removesuffix(".per") for file in files if file.endswith(".per")]
    hint = did_you_mean(name, [*nearby, *library_modules()])
    looked = f"there is no {clip(_name_beside(span.source, name), 200)}, nor a standard module"
    return Diagnostic(f"unknown module {quoted(name)}", span, hint or looked, code="unknown-module")
