"""Lets the interpreter, which is Peripaton code, ask about Python's objects as it meets them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from peripaton.adaptive.binding import Arc
from peripaton.adaptive.compiler import Request, compile_request, host
from peripaton.adaptive.conditions import Values, class_in_condition, comparable
from peripaton.adaptive.runtime import Walk
from peripaton.adaptive.tables import Move, State, Tables
from peripaton.crossing import from_peripaton, to_peripaton
from peripaton.runtime.values import Unique, Unit, list_of, literal_value, unchain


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

    __slots__ = ("_values", "_walk")
    _name = "<Python>"

    def __init__(self, walk: Walk) -> None:
        self._walk, self._values = walk, Values(walk.tables)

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
            case "values":
                return list_of(*map(_Handle, self._values_in(node, *unchain(detail)[0])))
            case "name":
                return class_in_condition(tables, type(node))
            case "data":
                return Unit() if (plain := comparable(node)) is None else literal_value(plain)
            case "identity":
                return id(node)
            case "cycle":
                raise tables.cycle(node)
            case _:
                self._walk.call(node, ("before", "after").index(question))
                return 0

    def _values_in(self, node: object, field: str, access: str) -> list[Any]:
        if access == "computed":
            return list(self._values.each(self._walk.tables.computed(node, field)))
        held = getattr(node, field, None)
        return [held] if access == "object" and held is not None else list(self._values.each(held))


class Interpretation:
    """A traversal in the mode "interpreted"."""

    def __init__(self, request: Request) -> None:
        self._prepared = host().prepare(compile_request(request, host()))

    def walk(self, root: object, walk: Walk) -> list[Any]:
        """Runs from a root with the wrappers of `walk`, and gives the selected objects."""
        handle, python = from_peripaton(_Handle(root)), from_peripaton(_Python(walk))
        selected = _unescaped(lambda: host().interpret(self._prepared, handle, python))
        return [to_peripaton(handle).node for handle in selected]

    def decide(self, tables: Tables, name: str, state: State, node: object) -> Move:
        """As `Tables.move`, by one step of the interpreter."""
        handle, python = from_peripaton(_Handle(node)), from_peripaton(_Python(Walk(tables)))
        rules, fields = _unescaped(lambda: host().moveOf(self._prepared, handle, state, python))
        followed = {field: tuple(reached) for field, reached in fields}
        arcs = tables.vertices[name].arcs if followed else ()
        selecting = tuple(rules)
        states = tuple(followed.get(arc.field, ()) for arc in arcs)
        return bool(selecting) if tables.rules is None else selecting, states


def _unescaped(call: Callable[[], Any]) -> Any:
    try:
        return call()
    except _Escape as escape:
        error = escape.error
    raise error
