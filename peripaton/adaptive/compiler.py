"""Calls the compiler, which is Peripaton code, and keeps its results in the user's cache."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from threading import Lock
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from peripaton.adaptive.errors import ClassGraphError, SpecificationError
from peripaton.compiler.cache import compilation_key, load_compiled, store_compiled
from peripaton.stdlib_files import library_files_behind, read_library_module
from visicalc.diagnostics import Diagnostic, Error, LimitError
from visicalc.source import Source, Span
from visicalc.support.cache import file_stamp

if TYPE_CHECKING:
    from peripaton.api import Module

T = TypeVar("T")

Description = tuple[tuple[Any, ...], ...]
"""A class graph as plain data. stdlib/adaptive/requests.per has the layout."""

_LOADING = Lock()


class Request(NamedTuple):
    """All that compiled code depends on."""

    specification: str
    classes: Description
    common: tuple[str, ...]
    mode: str
    ordered: bool
    cyclic: bool
    successful: bool


def host(name: str = "adaptive.host") -> Module:
    """A module of the compiler. Each is loaded apart, so values cannot pass between two."""
    with _LOADING:
        return _load(name)


@cache
def _load(name: str) -> Module:
    from peripaton.api import load_source

    return load_source(read_library_module(name))


def compile_request(request: Request, module: Module) -> Any:
    """The compiler's `Traversal`."""
    source = Source(request.specification, "<specification>")
    options = request.mode, request.ordered, request.cyclic, request.successful
    result = module.compile(source.text, request.classes, *options)
    return _unless_problem(result, module, source, SpecificationError)


def emit(request: Request, language: str) -> str:
    if language == "python":
        module = host("adaptive.requests")
        return str(module.emitPython(compile_request(request, module), request.common))
    return str(host().emit(compile_request(request, host()), language, request.common))


def read_graph(source: Source) -> Description:
    def read() -> Any:
        result = host().readGraph(source.text)
        return _tuples(_unless_problem(result, host(), source, ClassGraphError))

    description: Description = cached(("class graph", source.text), read)
    return description


def cached(subject: object, make: Callable[[], T]) -> T:
    """What `make` gives, which must be plain data and depend on `subject` alone."""
    key = compilation_key(Source(""), "adaptive", _library_version(), subject)
    found: T | None = load_compiled(key)
    if found is None:
        found = make()
        store_compiled(key, found)
    return found


@cache
def _library_version() -> list[str]:
    """Changes whenever one of the modules that the compiler is made of changes."""
    return [file_stamp(path) for path in library_files_behind("adaptive.host")]


def _unless_problem(result: Any, module: Module, source: Source, kind: type[Error]) -> Any:
    status = module.statusOf(result)
    if not status:
        return result
    place: Span | str = source.name
    if result.offset >= 0:
        place = Span(source, result.offset, result.offset + result.length)
    diagnostic = Diagnostic(result.message, place, result.hint or None)
    raise (LimitError if status == LimitError.exit_status else kind)(diagnostic)


def _tuples(value: Any) -> Any:
    return value if isinstance(value, str | bool) else tuple([_tuples(item) for item in value])
