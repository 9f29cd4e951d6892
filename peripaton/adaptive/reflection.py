"""From Python's classes to a class graph: which classes belong to it, and what they are called."""

from __future__ import annotations

import ast
import inspect
from collections import deque
from collections.abc import Mapping, Sequence
from typing import Any, get_args, get_origin

from peripaton.adaptive.annotations import ANY, NOTHING, Context, Reader, Variable, union
from peripaton.adaptive.compiler import Description
from peripaton.adaptive.errors import graph_error
from peripaton.adaptive.records import (
    COMMON_NODES,
    Declared,
    fields_of,
    is_foreign,
    is_obsolete,
    is_record,
    is_superseded,
)
from peripaton.adaptive.tables import origin_of
from visicalc.diagnostics.wording import quoted

_READABLE = (
    "`ClassGraph.of` reads `ast` nodes, dataclasses, attrs classes, named tuples and pydantic "
    "models; describe other classes to `ClassGraph.parse`"
)


def reflect(
    roots: Sequence[Any], namespace: Mapping[str, Any]
) -> tuple[Description, tuple[str, ...], dict[type, str]]:
    """The graph, the names of its commonest classes, and the name of each concrete class."""
    if not roots:
        raise graph_error("`ClassGraph.of` needs a class", "as in `ClassGraph.of(ast.AST)`")
    survey = _Survey(namespace)
    # All of them first, since one's annotations may name another.
    for root in roots:
        survey.admit_root(root)
    for root in roots:
        if isinstance(root, type):
            continue
        Reader(survey.context, object, Declared("", root, object)).read(root)
    if not survey.classes:
        raise graph_error(f"{quoted(str(roots[0]))} names no class that has fields", _READABLE)
    fields = survey.read_fields()
    names, groups = _names(list(survey.classes))
    concrete = {cls: names[cls] for cls in fields if not inspect.isabstract(cls)}

    def describe(cls: type) -> tuple[Any, ...]:
        parents = [names[base] for base in cls.__bases__ if base in names]
        if origin_of(cls) in groups:
            parents.append(groups[origin_of(cls)])
        declared = tuple(
            (name, _named(each, names, survey.context.given, ()))
            for name, each in fields.get(cls, {}).items()
        )
        return names[cls], cls in concrete, tuple(parents), declared

    description = (*map(describe, survey.classes), *[(n, False, (), ()) for n in groups.values()])
    common = [names[cls] for name in COMMON_NODES if (cls := getattr(ast, name)) in names]
    return description, tuple(common), concrete


class _Survey:
    """Finds the classes: down from a root or a field's type to subclasses, and up to bases."""

    def __init__(self, namespace: Mapping[str, Any]) -> None:
        self.classes: dict[type, None] = {}
        self._met: dict[str, list[type]] = {}
        self._unread: deque[type] = deque()
        self._admitted: dict[type, bool] = {}
        self.context = Context(namespace, self._met, self._admit, {})

    def admit_root(self, root: Any) -> None:
        cls = get_origin(root) or root
        if get_args(root) and not (isinstance(cls, type) and self._admit(cls)):
            # Such as `Circle | Square`, or `list[Shape]`.
            for part in get_args(root):
                if isinstance(inner := get_origin(part) or part, type):
                    self._admit(inner)
        elif not isinstance(cls, type):
            found = f"an object of the class {quoted(type(root).__name__)}"
            raise graph_error(f"`ClassGraph.of` takes classes, not {found}", "pass its class")
        elif not self._admit(cls):
            raise graph_error(
                f"cannot read the fields of {quoted(cls.__name__)}, nor of any subclass",
                _READABLE,
            )

    def read_fields(self) -> dict[type, dict[str, Any]]:
        fields = {}
        while self._unread:
            cls = self._unread.popleft()
            fields[cls] = {
                field.name: Reader(self.context, cls, field).read(field.annotation)
                for field in fields_of(cls)
            }
        return fields

    def _admit(self, cls: type) -> bool:
        if cls not in self._admitted:
            # Whatever happens to extend `Exception` or `BaseModel` is not part of the graph.
            found = [] if is_foreign(cls) and not is_record(cls) else _records_under(cls)
            self._admitted[cls] = bool(found)
            for record in found:
                self._add(record)
        return self._admitted[cls]

    def _add(self, record: type) -> None:
        for cls in reversed(record.__mro__) if record not in self.classes else ():
            if cls not in self.classes and (is_record(cls) or not is_foreign(cls)):
                self.classes[cls] = None
                self._met.setdefault(cls.__name__, []).append(cls)
                if is_record(cls):
                    self._unread.append(cls)


def _records_under(top: type) -> list[type]:
    found: dict[type, None] = {}
    waiting = [top]
    while waiting:
        cls = waiting.pop()
        if cls not in found and not is_obsolete(cls):
            found[cls] = None
            subclasses: list[type] = type.__subclasses__(cls)
            namesakes: dict[str, list[type]] = {}
            for each in subclasses:
                namesakes.setdefault(each.__name__, []).append(each)
            waiting += [c for c in subclasses[::-1] if not is_superseded(c, namesakes[c.__name__])]
    return [cls for cls in found if is_record(cls)]


def _names(classes: list[type]) -> tuple[dict[type, str], dict[str, str]]:
    """Each class's name, and a name for each group of classes that have one origin.

    A class goes by its own name if no other has it, and else by its module's too. One that was
    defined several times, as in a notebook, becomes an abstract class over its versions.
    """
    by_name: dict[str, dict[str, list[type]]] = {}
    for cls in classes:
        by_name.setdefault(cls.__name__, {}).setdefault(origin_of(cls), []).append(cls)
    names, groups = {}, {}
    for short, origins in by_name.items():
        for origin, versions in origins.items():
            # A library that has its own subclass of `ast.Call` must not take the name away.
            name = short if len(origins) == 1 or origin == f"ast.{short}" else origin
            if len(versions) == 1:
                names[versions[0]] = name
            else:
                groups[origin] = name
                names.update((cls, f"{name}#{n}") for n, cls in enumerate(versions, 1))
    return names, groups


def _named(
    declared: Any,
    names: Mapping[type, str],
    given: Mapping[Variable, list[Any]],
    inside: tuple[Variable, ...],
) -> Any:
    """A type as plain data, with each variable replaced by all that it is given."""
    if isinstance(declared, type):
        return names[declared]
    if isinstance(declared, Variable):
        if declared in inside:
            return NOTHING
        uses = given.get(declared, [ANY])
        found = union([_named(use, names, given, (*inside, declared)) for use in uses])
        return ANY if found == NOTHING and NOTHING not in uses else found
    if declared[0] == "data":
        return declared
    parts = [_named(part, names, given, inside) for part in declared[1:]]
    return union(parts) if declared[0] == "union" and parts else (declared[0], *parts)
