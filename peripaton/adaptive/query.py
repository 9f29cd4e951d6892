"""What a traversal and a rule set share: emitted modules, loaded and bound to a graph's classes."""

from __future__ import annotations

import warnings
from functools import cache, cached_property, lru_cache, partial
from importlib import import_module
from types import CodeType
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeVar

from peripaton.adaptive import compiler, opacity
from peripaton.adaptive.compiler import Request
from peripaton.adaptive.errors import SpecificationError
from peripaton.adaptive.graph import ClassGraph
from peripaton.adaptive.requirements import Need, Requirements
from visicalc.diagnostics import Diagnostic
from visicalc.diagnostics.wording import did_you_mean, listed, quoted

if TYPE_CHECKING:
    from peripaton.adaptive.exploring import Decide
    from peripaton.adaptive.interpreting import Interpretation
    from peripaton.adaptive.tables import Tables

Mode = Literal["auto", "static", "dynamic", "interpreted"]
Language = Literal["python", "peripaton", "dot"]

MODES = ("auto", "static", "dynamic", "interpreted")
WRAPPERS = ("all", "successful")
LANGUAGES = ("python", "peripaton", "dot")

SUPPORT = [
    "visicalc.diagnostics.wording",
    *(
        f"peripaton.adaptive.{name}"
        for name in (
            *("attributes", "binding", "contents", "syntax_guard", "tables", "conditions"),
            *("exploring", "runtime", "matching", "copying", "node_copies", "reconstruction"),
            *("rebuilding", "positions", "removal", "substitution", "rewriter"),
        )
    ),
]
"""The hand-written modules that a standalone module has a copy of, each after those it imports."""

Texts = tuple[tuple[str, str], ...]
"""The modules that have been emitted so far, each after the name of its function."""


class CompiledQuery:
    """The base of `Traversal` and `RuleSet`. It can be shared between threads, and it pickles.

    Each of "select", "matches" and "rewrite" is a module of its own, emitted when first needed.
    """

    _FUNCTIONS: ClassVar[tuple[str, ...]]

    def __init__(self, request: Request, graph: ClassGraph, opaque: str, texts: Texts = ()) -> None:
        self._request, self._graph, self._opaque = request, graph, opaque
        self._texts = dict(texts)
        self._modules: dict[str, dict[str, Any]] = {}
        self._module("select")

    @property
    def mode(self) -> str:
        """How it runs: "static", "dynamic" or "interpreted"."""
        if self._request.mode != "auto":
            return self._request.mode
        module = self._module("select")
        # Code emitted by version 0.1 has no `MODE`.
        return str(module.get("MODE") or module["_runner"].mode)

    @cached_property
    def source(self) -> str:
        """A module with the same functions, which needs only Python's own library."""
        text = compiler.python_module(self._request, self._FUNCTIONS).text
        _imports, _, program = text.partition("\n\n")
        heading = '"""An adaptive traversal, compiled by Peripaton. Its functions are last."""\n'
        return heading + _support() + "\n" + program + self._graph._epilogue(self._opaque)

    def emit(self, language: Language) -> str:
        """The code as a Python or Peripaton module, or its class graph for Graphviz."""
        if _chosen("language", language, LANGUAGES) == "python":
            return self.source
        return compiler.emit(self._request, language)

    def tests_root(self, class_name: str) -> bool:
        """Whether a condition is tested at a root of this concrete class.

        If none is, a match under one child of the root does not depend on the other children.
        """
        tables: Tables = self._module("select")["_tables"]
        return not isinstance(tables.moves[class_name][tables.start], tuple)

    def __reduce__(self) -> tuple[Any, ...]:
        """Ships the emitted text, so that the receiver need not compile it again."""
        texts = tuple(self._texts.items())
        return unpickled, (type(self), self._request, self._graph, self._opaque, texts)

    def _module(self, function: str) -> dict[str, Any]:
        """The namespace of the module that has a function."""
        if function not in self._modules:
            namespace: dict[str, Any] = {"__name__": "<traversal>"}
            exec(self._code(function), namespace)
            self._graph._bind(namespace["_tables"], self._opaque)
            self._modules[function] = namespace
        return self._modules[function]

    def _code(self, function: str) -> CodeType:
        if function in self._texts:
            return compiler.code_of(self._texts[function])
        compiled = compiler.python_module(self._request, (function,))
        self._texts[function] = compiled.text
        vars(self).setdefault("_compiled", compiled)
        return compiled.code

    @cached_property
    def _compiled(self) -> compiler.Compiled:
        return compiler.python_module(self._request, ("select",))

    @cached_property
    def _requirements(self) -> list[Requirements]:
        return [
            tuple(tuple(Need(*need) for need in clause) for clause in clauses)
            for clauses in self._compiled.requirements
        ]

    @cached_property
    def _interpretation(self) -> Interpretation:
        from peripaton.adaptive.interpreting import Interpretation

        return Interpretation(self._request)

    def _decider(self, tables: Tables) -> Decide | None:
        """What gives the moves in place of the emitted code, if this is interpreted."""
        if self._request.mode != "interpreted":
            return None
        return partial(self._interpretation.decide, tables)

    def _warn(self) -> None:
        """Gives the compiler's warnings. Call it from the function that users call."""
        for problem in self._compiled.warnings:
            warnings.warn(compiler.warning_of(self._request, problem), stacklevel=3)


Query = TypeVar("Query", bound=CompiledQuery)


def request_for(
    specification: str | tuple[tuple[str, str], ...],
    graph: ClassGraph,
    mode: object,
    ordered: object,
    cyclic: object,
    wrappers: object,
    opaque: object,
) -> Request:
    """Checks the arguments that users give."""
    if not isinstance(graph, ClassGraph):
        hint = "make one with `ClassGraph.of(...)` or `ClassGraph.parse(...)`"
        raise TypeError(f"the graph must be a `ClassGraph`, not {sort_of(graph)}; {hint}")
    return Request(
        specification,
        graph._described(_chosen("opaque", opaque, opacity.POLICIES)),
        graph._common,
        _chosen("mode", mode or "auto", MODES),
        bool(ordered),
        bool(cyclic),
        _chosen("wrappers", wrappers, WRAPPERS) == "successful",
        graph._provenance.stored,
    )


@lru_cache(maxsize=32)
def unpickled(
    cls: type[Query], request: Request, graph: ClassGraph, opaque: str, texts: Texts
) -> Query:
    """A pool sends its function with every task, so the code is loaded only the first time."""
    if (classes := graph._described(opaque)) != request.classes:
        # It was made for another version of `ast`.
        return cls(request._replace(classes=classes), graph, opaque)
    return cls(request, graph, opaque, texts)


def sort_of(value: object) -> str:
    """Words for a wrong argument."""
    if isinstance(value, type):
        return f"the class {quoted(value.__name__)}"
    return f"a value of the class {quoted(type(value).__name__)}"


@cache
def _support() -> str:
    from translators.python.standalone import embed

    return embed(list(map(import_module, SUPPORT)))


def _chosen(option: str, value: object, choices: tuple[str, ...]) -> str:
    if isinstance(value, str) and value in choices:
        return value
    message = f"{quoted(option)} is {listed(list(map(quoted, choices)), 'or')}, not {value!r}"
    raise SpecificationError(Diagnostic(message, None, did_you_mean(str(value), choices)))
