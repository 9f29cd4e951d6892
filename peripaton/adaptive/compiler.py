"""Calls the compiler, which is Peripaton code, and keeps its results in the user's cache."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache
from threading import Lock
from types import CodeType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from peripaton.adaptive.errors import ClassGraphError, SpecificationError, SpecificationWarning
from peripaton.compiler.cache import compilation_key, load_compiled, store_compiled
from peripaton.garbage import collector_paused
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

    specification: str | tuple[tuple[str, str], ...]
    """One text, or a rule set's names and texts."""
    classes: Description
    common: tuple[str, ...]
    mode: str
    ordered: bool
    cyclic: bool
    successful: bool
    stored: tuple[str, ...] = ()
    """The classes whose public fields are quicker to read from `__dict__`."""


class Compiled(NamedTuple):
    """An emitted Python module, and what the compiler found out on the way."""

    text: str
    code: CodeType
    warnings: tuple[tuple[Any, ...], ...]
    """Each as `problemIn` of stdlib/adaptive/requests.per gives it."""
    requirements: tuple[Any, ...]


def host(name: str = "adaptive.host") -> Module:
    """A module of the compiler. Each is loaded apart, so values cannot pass between two."""
    with _LOADING:
        return _load(name)


@cache
def _load(name: str) -> Module:
    with collector_paused():
        from peripaton.api import load_source

        return load_source(read_library_module(name))


@lru_cache(maxsize=4)
def compile_request(request: Request, module: Module) -> Any:
    """The compiler's `Traversal`. It is kept, since `matches` and `rewrite` are emitted later."""
    options = request.mode, request.ordered, request.cyclic, request.successful
    result = module.compile(request.specification, request.classes, *options)
    if problem := _tuples(module.problemIn(result)):
        rule, source = _rule_at(request, problem[1])
        error = _error(problem, source, SpecificationError)
        vars(error)["rule"] = rule
        raise error
    return result


def python_module(request: Request, functions: tuple[str, ...]) -> Compiled:
    """A module with some of the functions "select", "matches" and "rewrite"."""

    def make() -> tuple[Any, ...]:
        module = host("adaptive.requests")
        traversal = compile_request(request, module)
        text = str(module.emitPython(traversal, request.common, request.stored, functions))
        facts = _tuples(module.warningsOf(traversal)), _tuples(module.requirementsIn(traversal))
        return text, code_of(text), *facts

    return Compiled(*cached((request, functions), make))


def code_of(text: str) -> CodeType:
    try:
        return compile(text, "<traversal>", "exec", dont_inherit=True)
    except (SyntaxError, RecursionError, MemoryError) as error:
        # Python limits the nesting of brackets, and the digits of a number.
        reason = error.args[0] if error.args else "it is too complex"
        message = f"the code for this specification is beyond Python's limits: {reason}"
        hint = "split it up, or join its conditions in one pair of brackets"
        raise LimitError(Diagnostic(message, "<specification>", hint)) from None


def emit(request: Request, language: str) -> str:
    """A traversal in "peripaton" or "dot"."""

    def make() -> str:
        return str(host().emit(compile_request(request, host()), language))

    return cached((request, language), make)


def selectable(request: Request) -> tuple[str, ...]:
    """The names of the concrete classes whose objects a traversal can select."""

    def make() -> Any:
        module = host("adaptive.requests")
        return _tuples(module.selectableIn(compile_request(request, module)))

    names: tuple[str, ...] = cached((request, "selectable"), make)
    return names


def followed_fields(request: Request) -> set[tuple[str, str]]:
    """Each class and field that a traversal can follow."""

    def make() -> Any:
        module = host("adaptive.requests")
        return _tuples(module.followedIn(compile_request(request, module)))

    return set(cached((request, "followed"), make))


def warning_of(request: Request, problem: tuple[Any, ...]) -> SpecificationWarning:
    rule, source = _rule_at(request, problem[1])
    return SpecificationWarning(_diagnostic(problem, source)._replace(severity="warning"), rule)


def read_graph(source: Source) -> Description:
    def read() -> Any:
        result = host().readGraph(source.text)
        if problem := _tuples(host().problemIn(result)):
            raise _error(problem, source, ClassGraphError)
        return _tuples(result)

    description: Description = cached(("class graph", source.text), read)
    return description


def cached(subject: object, make: Callable[[], T]) -> T:
    """What `make` gives, which must be plain data and depend on `subject` alone."""
    key = compilation_key(Source(""), "adaptive", _library_version(), subject)
    found: T | None = load_compiled(key)
    if found is None:
        with collector_paused():
            found = make()
        store_compiled(key, found)
    return found


@cache
def _library_version() -> list[str]:
    """Changes whenever one of the modules that the compiler is made of changes."""
    return [file_stamp(path) for path in library_files_behind("adaptive.host")]


def _rule_at(request: Request, index: int) -> tuple[str | None, Source]:
    """The name and the text of the rule with an index. At -1, no one rule is at fault."""
    if isinstance(request.specification, str):
        return None, Source(request.specification, "<specification>")
    if index < 0:
        return None, Source("", "<rules>")
    name, text = request.specification[index]
    return name, Source(text, f"<rule {name}>")


def _diagnostic(problem: tuple[Any, ...], source: Source) -> Diagnostic:
    _, _, message, hint, offset, length = problem
    place = Span(source, offset, offset + length) if offset >= 0 else source.name
    return Diagnostic(message, place, hint or None)


def _error(problem: tuple[Any, ...], source: Source, kind: type[Error]) -> Error:
    is_limit = problem[0] == LimitError.exit_status
    return (LimitError if is_limit else kind)(_diagnostic(problem, source))


def _tuples(value: Any) -> Any:
    return value if isinstance(value, str | int) else tuple([_tuples(item) for item in value])
