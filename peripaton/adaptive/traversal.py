"""One compiled specification, and all that can be done with it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from types import UnionType
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar, get_args, get_origin, overload

from peripaton.adaptive import compiler, opacity
from peripaton.adaptive.binding import origin_of
from peripaton.adaptive.compiler import Request
from peripaton.adaptive.errors import SpecificationError
from peripaton.adaptive.graph import ClassGraph
from peripaton.adaptive.query import CompiledQuery, Mode, request_for, sort_of, unpickled
from peripaton.adaptive.requirements import Requirements
from peripaton.adaptive.runtime import Runner, Walk
from visicalc.diagnostics import Diagnostic
from visicalc.diagnostics.wording import listed, quoted

if TYPE_CHECKING:
    import typing_extensions

    from peripaton.adaptive.matching import Match

    # With a default, a bare `Traversal` stays a valid annotation.
    Node = typing_extensions.TypeVar("Node", default=Any)
else:
    Node = TypeVar("Node")

Root = TypeVar("Root")
Wrappers = Literal["all", "successful"]


@overload
def compile_traversal(
    specification: str,
    graph: ClassGraph,
    *,
    mode: Mode | None = ...,
    ordered: bool = ...,
    cyclic: bool = ...,
    wrappers: Wrappers = ...,
    opaque: opacity.Opaque = ...,
    returns: type[Node] | tuple[type[Node], ...],
) -> Traversal[Node]: ...
@overload
def compile_traversal(
    specification: str,
    graph: ClassGraph,
    *,
    mode: Mode | None = ...,
    ordered: bool = ...,
    cyclic: bool = ...,
    wrappers: Wrappers = ...,
    opaque: opacity.Opaque = ...,
    returns: UnionType | None = ...,
) -> Traversal[Any]: ...
def compile_traversal(
    specification: str,
    graph: ClassGraph,
    *,
    mode: Mode | None = "auto",
    ordered: bool = False,
    cyclic: bool = False,
    wrappers: Wrappers = "all",
    opaque: opacity.Opaque = "warn",
    returns: Any = None,
) -> Traversal[Any]:
    """Compiles a specification, such as `"FunctionDef . Call"`, against a class graph.

    `mode`: "auto" is "static" for up to 32 states, and "dynamic" for more.
    `ordered`: `p . q` joins its paths by a field, and `{l}p` has `p` start after the field.
    `cyclic`: enter an object once for each state, and select it at most once.
    `wrappers`: "successful" calls them only on the way to a selected object.
    `opaque`: what to do about fields that the graph does not understand. "warn" names them, "skip"
    is quiet, "error" refuses, and "follow" searches them for objects of the graph at run time.
    `returns`: the class of the selected objects, for type checkers; or a tuple or union of classes.
    It is an error if the specification can select an object of any other class.
    """
    if not isinstance(specification, str):
        raise TypeError(f"a specification is a string, not {sort_of(specification)}")
    request = request_for(specification, graph, mode, ordered, cyclic, wrappers, opaque)
    traversal: Traversal[Any] = Traversal(request, graph, opaque)
    if returns is not None:
        _check_returns(request, graph, _classes_in(returns))
    traversal._warn()
    opacity.report(request, graph, opaque)
    return traversal


class Traversal(CompiledQuery, Generic[Node]):
    """What `compile_traversal` gives. It can be shared between threads, and it pickles."""

    _FUNCTIONS = ("select", "matches", "rewrite")

    def select(self, root: object) -> list[Node]:
        """The objects whose path from `root` is in the specification, in pre-order."""
        if self._request.mode == "interpreted":
            return self._interpretation.walk(root, Walk(self._runner.tables))
        return self._runner.select(root)

    def matches(self, root: object) -> Iterator[Match[Node]]:
        """The same objects, each with its place. The tree is walked only as far as is needed."""
        matcher = self._module("matches")["_matcher"]
        found: Iterator[Match[Node]] = matcher.matches(root, self._decider(matcher.tables))
        return found

    def run(self, root: object, visitor: object) -> None:
        """Calls the visitor's `before_Class` and `after_Class` at each object entered."""
        if self._request.mode == "interpreted":
            self._runner.check_wrappers(visitor)
            self._interpretation.walk(root, Walk(self._runner.tables, visitor))
        else:
            self._runner.run(root, visitor)

    def rewrite(self, root: Root, function: Callable[[Node], object]) -> Root:
        """A tree like `root`, with `function(object)` in place of each selected object.

        It works from the leaves up, so `function` gets an object whose parts are rewritten already.
        It may return `REMOVE`, or in a sequence a list to splice in. `root` is left as it was, and
        shares with the result all that holds no change.
        """
        rewriter = self._module("rewrite")["_rewriter"]
        new: Root = rewriter.rewrite(root, function, self._decider(rewriter.tables))
        return new

    @property
    def requirements(self) -> Requirements:
        """Clauses of `Need`s. A tree that has a match meets at least one in every clause."""
        return self._requirements[0]

    def __repr__(self) -> str:
        return f"<{self.mode} traversal {self._request.specification!r}>"

    @property
    def _runner(self) -> Runner:
        runner: Runner = self._modules["select"]["_runner"]
        return runner


def _received(
    request: Request, origins: tuple[tuple[str, str], ...] | None, text: str
) -> Traversal[Any]:
    """Opens a pickle of version 0.1."""
    request = Request(*request)  # The old pickle protocols do not fill in defaults.
    graph = ClassGraph(request.classes, request.common, dict(origins) if origins else None)
    received: Traversal[Any] = unpickled(Traversal, request, graph, "warn", (("select", text),))
    return received


def _classes_in(returns: Any) -> list[type]:
    if isinstance(returns, type):
        return [returns]
    if isinstance(origin := get_origin(returns), type) and origin is not UnionType:
        return [origin]
    if parts := returns if isinstance(returns, tuple) else get_args(returns):
        return [cls for part in parts for cls in _classes_in(part)]
    raise TypeError(f"`returns` is a class, or a tuple or union of classes, not {sort_of(returns)}")


def _check_returns(request: Request, graph: ClassGraph, allowed: list[type]) -> None:
    from peripaton.adaptive.description import lineages

    if graph._classes is not None:
        fitting = {name for cls, name in graph._classes.items() if _is_under(cls, allowed)}
    else:
        # The graph knows its classes only by name.
        origins = graph._origins or {}
        names = {origins.get(origin_of(cls), cls.__name__) for cls in allowed}
        ancestry = lineages(request.classes).items()
        fitting = {name for name, above in ancestry if object in allowed or names & {*above}}
    if others := [name for name in compiler.selectable(request) if name not in fitting]:
        wanted = listed([quoted(cls.__name__) for cls in allowed], "or")
        message = f"`returns` is {wanted}, but the specification can also select "
        hint = "widen `returns`, or narrow the specification with `&`"
        found = listed(list(map(quoted, others)))
        raise SpecificationError(Diagnostic(message + found, "<specification>", hint))


def _is_under(cls: type, allowed: list[type]) -> bool:
    try:
        return issubclass(cls, tuple(allowed))
    except TypeError:  # A protocol that cannot be checked at run time.
        return any(each in cls.__mro__ for each in allowed)
