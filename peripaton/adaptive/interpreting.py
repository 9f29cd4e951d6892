"""Lets the interpreter, which is Peripaton code, ask about Python's objects as it meets them."""

from __future__ import annotations

from typing import Any

from peripaton.adaptive.compiler import host
from peripaton.adaptive.runtime import Walk
from peripaton.adaptive.tables import Arc
from peripaton.crossing import from_peripaton, to_peripaton
from peripaton.runtime.values import Unique, list_of


class _Handle(Unique):
    """A Python object as a Peripaton value. `place` is the field in which it was found."""

    __slots__ = ("node", "place")
    _name = "<Python object>"

    def __init__(self, node: object, place: str = "") -> None:
        self.node, self.place = node, place


class _Field(Unique):
    """A field that has not been read yet, since a `before` wrapper may still change it."""

    __slots__ = ("arc", "node", "place")
    _name = "<Python field>"

    def __init__(self, node: object, arc: Arc, place: str) -> None:
        self.node, self.arc, self.place = node, arc, place


class _Escape(BaseException):
    """Carries a Python exception through the engine, which would take it for Peripaton's fault."""

    def __init__(self, error: Exception) -> None:
        self.error = error


class _Python(Unique):
    """Answers the questions of `interpret` in stdlib/adaptive/host.per."""

    __slots__ = ("_walk",)
    _name = "<Python>"

    def __init__(self, walk: Walk) -> None:
        self._walk = walk

    def visit(self, acceptor: Any, extras: Any = None) -> Any:
        try:
            return self._answer(acceptor, *extras)
        except Exception as error:
            raise _Escape(error) from None

    def _answer(self, question: str, subject: Any, detail: Any) -> Any:
        tables, node = self._walk.tables, subject.node
        match question:
            case "class":
                return tables.admitted(node, detail, subject.place)
            case "field":
                name = tables.admitted(node, 0)
                arc = next(arc for arc in tables.vertices[name].arcs if arc.field == detail)
                return _Field(node, arc, f"{name}.{detail}")
            case "contents":
                found = tables.contents(node, subject.arc) if type(subject) is _Field else [node]
                return list_of(*[_Handle(n, subject.place) for n in found if n is not None])
            case "identity":
                return id(node)
            case "cycle":
                raise tables.cycle(node)
            case _:
                self._walk.call(node, ("before", "after").index(question))
                return 0


def interpret(traversal: Any, root: object, walk: Walk) -> list[Any]:
    """Runs the compiler's `Traversal` on a root, with the wrappers of `walk`."""
    python = from_peripaton(_Python(walk))
    try:
        selected = host().interpret(traversal, from_peripaton(_Handle(root)), python)
    except _Escape as escape:
        error = escape.error
    else:
        return [to_peripaton(handle).node for handle in selected]
    raise error
