"""A compiled traversal: the emitted module, loaded and bound to the classes of its graph."""

from __future__ import annotations

from functools import cache, cached_property, lru_cache
from types import CodeType
from typing import Any, Literal

from peripaton.adaptive import compiler, opacity, runtime
from peripaton.adaptive.compiler import Request
from peripaton.adaptive.errors import SpecificationError
from peripaton.adaptive.graph import ClassGraph
from visicalc.diagnostics import Diagnostic
from visicalc.diagnostics.wording import did_you_mean, listed, quoted

Mode = Literal["auto", "static", "dynamic", "interpreted"]
Language = Literal["python", "peripaton", "dot"]

MODES = ("auto", "static", "dynamic", "interpreted")
WRAPPERS = ("all", "successful")
LANGUAGES = ("python", "peripaton", "dot")


def compile_traversal(
    specification: str,
    graph: ClassGraph,
    *,
    mode: Mode | None = "auto",
    ordered: bool = False,
    cyclic: bool = False,
    wrappers: Literal["all", "successful"] = "all",
    opaque: opacity.Opaque = "warn",
) -> Traversal:
    """Compiles a specification, such as `"FunctionDef . Call"`, against a class graph.

    `mode`: "auto" is "static" for up to 32 states, and "dynamic" for more.
    `ordered`: `p . q` joins its paths by a field, and `{l}p` has `p` start after the field.
    `cyclic`: enter an object once for each state, and select it at most once.
    `wrappers`: "successful" calls them only on the way to a selected object.
    `opaque`: what to do about fields that the graph does not understand. "warn" names them, "skip"
    is quiet, "error" refuses, and "follow" searches them for objects of the graph at run time.
    """
    if not isinstance(specification, str):
        raise TypeError(f"a specification is a string, not {_sort_of(specification)}")
    if not isinstance(graph, ClassGraph):
        hint = "make one with `ClassGraph.of(...)` or `ClassGraph.parse(...)`"
        raise TypeError(f"the graph must be a `ClassGraph`, not {_sort_of(graph)}; {hint}")
    request = Request(
        specification,
        graph._described(_chosen("opaque", opaque, opacity.POLICIES)),
        graph._common,
        _chosen("mode", mode or "auto", MODES),
        bool(ordered),
        bool(cyclic),
        _chosen("wrappers", wrappers, WRAPPERS) == "successful",
    )
    traversal = _traversal_for(request, graph, opaque)
    opacity.report(graph, opaque)
    return traversal


def _traversal_for(request: Request, graph: ClassGraph, opaque: str) -> Traversal:
    def emit() -> tuple[str, CodeType]:
        text = compiler.emit(request, "python")
        return text, _compiled(text)

    return Traversal(request, graph, *compiler.cached(request, emit), opaque)


class Traversal:
    """What `compile_traversal` gives. It can be shared between threads, and it pickles."""

    def __init__(
        self, request: Request, graph: ClassGraph, text: str, code: CodeType, opaque: str = "warn"
    ) -> None:
        self._request, self._graph, self._text, self._opaque = request, graph, text, opaque
        namespace: dict[str, Any] = {"__name__": "<traversal>"}
        exec(code, namespace)
        self._runner: runtime.Runner = namespace["_runner"]
        graph._bind(self._runner.tables, opaque)

    def select(self, root: object) -> list[Any]:
        """The objects whose path from `root` is in the specification, in pre-order."""
        if self._request.mode == "interpreted":
            return self._interpret(root, None)
        return self._runner.select(root)

    def run(self, root: object, visitor: object) -> None:
        """Calls the visitor's `before_Class` and `after_Class` at each object entered."""
        if self._request.mode == "interpreted":
            self._runner.check_wrappers(visitor)
            self._interpret(root, visitor)
        else:
            self._runner.run(root, visitor)

    @property
    def mode(self) -> str:
        """How it runs: "static", "dynamic" or "interpreted"."""
        return self._runner.mode if self._request.mode == "auto" else self._request.mode

    @cached_property
    def source(self) -> str:
        """A module with `select` and `run` that needs only Python's own library."""
        _imports, _, program = self._text.partition("\n\n")
        heading = '"""An adaptive traversal, compiled by Peripaton. Use `select` and `run`."""\n'
        return heading + _support() + "\n" + program + self._graph._epilogue(self._opaque)

    def emit(self, language: Language) -> str:
        """The traversal as a Python or Peripaton module, or its class graph for Graphviz."""
        if _chosen("language", language, LANGUAGES) == "python":
            return self.source
        request = self._request
        return compiler.cached((language, request), lambda: compiler.emit(request, language))

    def __reduce__(self) -> tuple[Any, ...]:
        """Ships the emitted text, so that the receiver need not compile it again."""
        return _unpickled, (self._request, self._graph, self._text, self._opaque)

    def __repr__(self) -> str:
        return f"<{self.mode} traversal {self._request.specification!r}>"

    @cached_property
    def _compiled_by_peripaton(self) -> Any:
        return compiler.compile_request(self._request, compiler.host())

    def _interpret(self, root: object, visitor: object) -> list[Any]:
        from peripaton.adaptive.interpreting import interpret

        walk = runtime.Walk(self._runner.tables, visitor)
        return interpret(self._compiled_by_peripaton, root, walk)


@lru_cache(maxsize=32)
def _unpickled(request: Request, graph: ClassGraph, text: str, opaque: str) -> Traversal:
    """A pool sends its function with every task, so a traversal is loaded only the first time."""
    if (classes := graph._described(opaque)) != request.classes:
        # It was made for another version of `ast`.
        return _traversal_for(request._replace(classes=classes), graph, opaque)
    return Traversal(request, graph, text, _compiled(text), opaque)


def _received(
    request: Request, origins: tuple[tuple[str, str], ...] | None, text: str
) -> Traversal:
    """Opens a pickle of version 0.1."""
    graph = ClassGraph(request.classes, request.common, dict(origins) if origins else None)
    return _unpickled(request, graph, text, "warn")


@cache
def _support() -> str:
    from peripaton.adaptive import attributes, binding, contents, syntax_guard, tables
    from translators.python.standalone import embed

    return embed([attributes, binding, contents, syntax_guard, tables, runtime])


def _compiled(text: str) -> CodeType:
    return compile(text, "<traversal>", "exec", dont_inherit=True)


def _chosen(option: str, value: object, choices: tuple[str, ...]) -> str:
    if isinstance(value, str) and value in choices:
        return value
    message = f"{quoted(option)} is {listed(list(map(quoted, choices)), 'or')}, not {value!r}"
    raise SpecificationError(Diagnostic(message, None, did_you_mean(str(value), choices)))


def _sort_of(value: object) -> str:
    if isinstance(value, type):
        return f"the class {quoted(value.__name__)}"
    return f"a value of the class {quoted(type(value).__name__)}"
