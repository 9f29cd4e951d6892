"""A file's declarations as a tree, for an outline and for a search by name."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from peripaton.frontend.syntax import AnonymousVisitor, Binding, Function, Method
from peripaton.ide.snapshot import Snapshot
from peripaton.ide.workspace import Workspace
from visicalc.source import Span
from visicalc.syntax import ClassDeclaration


class Heading(NamedTuple):
    name: str
    kind: Literal["class", "field", "method", "function", "constant"]
    name_span: Span
    span: Span
    detail: str = ""
    members: Sequence[Heading] = ()


def headings(snapshot: Snapshot) -> list[Heading]:
    found = []
    for item in snapshot.module.syntax.items:
        if isinstance(item, ClassDeclaration):
            fields = [Heading(each.text, "field", each.span, each.span) for each in item.fields]
            members = _written([*fields, *map(_method, item.methods)])
            name, detail = item.name, f": {item.parent.text}"
            found.append(Heading(name.text, "class", name.span, item.span, detail, members))
        elif isinstance(item, Binding):
            found.append(_definition(item))
    return _written(found)


def flattened(tree: Iterable[Heading]) -> Iterator[tuple[Heading, str | None]]:
    """Each heading, with the name of the one that holds it."""
    for heading in tree:
        yield heading, None
        yield from ((member, heading.name) for member in heading.members)


def search(workspace: Workspace, query: str) -> list[tuple[Heading, str | None]]:
    """The classes, fields and constants whose names have the query's letters, in that order."""
    return [
        (heading, holder)
        for snapshot in workspace.project().snapshots
        for heading, holder in flattened(headings(snapshot))
        if heading.kind != "method" and _has_letters(heading.name, query)
    ]


def _has_letters(name: str, query: str) -> bool:
    letters = iter(name.casefold())
    return all(letter in letters for letter in query.casefold())


def _definition(definition: Binding) -> Heading:
    name, value = definition.name, definition.value
    heading = Heading(name.text, "constant", name.span, definition.span)
    if isinstance(value, AnonymousVisitor):
        return heading._replace(kind="function", members=_written(map(_method, value.methods)))
    if isinstance(value, Function):
        extras = ", ".join(extra.text for extra in value.extras)
        detail = value.parameter.text + f" <{extras}>" * bool(extras)
        return heading._replace(kind="function", detail=detail)
    return heading


def _method(method: Method) -> Heading:
    extras = ", ".join(extra.text for extra in method.extras)
    name = method.accepts
    return Heading(name.text, "method", name.span, method.span, f"<{extras}>" * bool(extras))


def _written(found: Iterable[Heading]) -> list[Heading]:
    """In the order of the text, and without the names that mending made up."""
    return sorted((each for each in found if each.name_span.text), key=lambda e: e.span.start)
