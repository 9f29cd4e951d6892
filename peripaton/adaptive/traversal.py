"""A compiled traversal: the emitted module, loaded and bound to the classes of its graph."""

from __future__ import annotations

from functools import cache, cached_property, lru_cache
from types import CodeType
from typing import Any, Literal

from peripaton.adaptive import compiler, runtime, tables
from peripaton.adaptive.compiler import Request
from peripaton.adaptive.errors import SpecificationError, traversal_error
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
) -> Traversal:
    """Compiles a specification, such as `"FunctionDef . Call"`, against a class graph.

    `mode`: "auto" is "static" for up to 32 states, and "dynamic" for more.
    `ordered`: `p . q` joins its paths by a field, and `{l}p` has `p` start after the field.
    `cyclic`: enter an object once for each state, and select it at most once.
    `wrappers`: "successful" calls them only on the way to a selected object.
    """
    if not isinstance(specification, str):
        raise TypeError(f"a specification is a string, not {_sort_of(specification)}")
    if not isinstance(graph, ClassGraph):
        hint = "make one with `ClassGraph.of(...)` or `ClassGraph.parse(...)`"
        raise TypeError(f"the graph must be a `ClassGraph`, not {_sort_of(graph)}; {hint}")
    request = Request(
        specification,
        graph._description,
        graph._common,
        _chosen("mode", mode or "auto", MODES),
        bool(ordered),
        bool(cyclic),
        _chosen("wrappers", wrappers, WRAPPERS) == "successful",
    )

    def emit() -> tuple[str, CodeType]:
        text = compiler.emit(request, "python")
        return text, _compiled(text)

    return Traversal(request, graph, *compiler.cached(request, emit))


class Traversal:
    """What `compile_traversal` gives. It can be shared between threads, and it pickles."""

    def __init__(self, request: Request, graph: ClassGraph, text: str, code: CodeType) -> None:
        self._request, self._graph, self._text = request, graph, text
        namespace: dict[str, Any] = {"__name__": "<traversal>"}
        exec(code, namespace)
        self._runner: runtime.Runner = namespace["_runner"]
        self._runner.tables.error = traversal_error
        graph._bind(self._runner.tables)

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
        text = heading + _support() + "\n" + program
        if self._graph._origins is None:
            return text
        pairs = "".join(f"    {key!r}: {name!r},\n" for key, name in self._graph._origins.items())
        return f"{text}\n\n_tables.origins = {{\n{pairs}}}\n"

    def emit(self, language: Language) -> str:
        """The traversal as a Python or Peripaton module, or its class graph for Graphviz."""
        if _chosen("language", language, LANGUAGES) == "python":
            return self.source
        request = self._request
        return compiler.cached((language, request), lambda: compiler.emit(request, language))

    def __reduce__(self) -> tuple[Any, ...]:
        """Ships the emitted text, so that the receiver need not compile it again."""
        origins = self._graph._origins
        return _received, (self._request, origins and tuple(origins.items()), self._text)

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
def _received(
    request: Request, origins: tuple[tuple[str, str], ...] | None, text: str
) -> Traversal:
    """A pool sends its function with every task, so a traversal is loaded only the first time."""
    graph = ClassGraph(request.classes, request.common, dict(origins) if origins else None)
    return Traversal(request, graph, text, _compiled(text))


@cache
def _support() -> str:
    from translators.python.standalone import embed

    return embed([tables, runtime])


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
