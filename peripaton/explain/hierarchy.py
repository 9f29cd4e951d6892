"""Classes drawn as a tree: in text, or in Graphviz's DOT language."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from peripaton.explain.choices import Hierarchy
from peripaton.explain.naming import AnyClass, Naming
from peripaton.explain.page import Page, Style

_MOST_INDENTS = 30
_MOST_CONFLICTS = 1_000


def show_tree(page: Page, name: Naming, hierarchy: Hierarchy) -> None:
    """Each class under its parent, with its own fields and the classes that it has methods for."""
    for cls in hierarchy.classes:
        members = " ".join(members_of(name, cls))
        body = page.paint(f" {{ {members} }}" if members else "", Style.QUIET)
        page.write("  " * min(hierarchy.depth[cls], _MOST_INDENTS) + name(cls) + body)


def dot_lines(name: Naming, hierarchy: Hierarchy) -> Iterator[str]:
    """A hollow arrow leads to a parent, and a dashed one to a class that a method accepts."""
    yield "digraph classes {"
    yield "  rankdir=BT;"
    yield '  node [shape=box, fontname="monospace"];'
    for cls in hierarchy.classes:
        label = (
            _escaped(name(cls))
            + r"\n"
            + "".join(rf"{_escaped(m)}\l" for m in members_of(name, cls))
        )
        yield f'  "{_escaped(name(cls))}" [label="{label}"];'

    def edge(start: AnyClass, end: AnyClass, attributes: str) -> str:
        return f'  "{_escaped(name(start))}" -> "{_escaped(name(end))}" [{attributes}];'

    for cls in hierarchy.classes:
        if cls.parent:
            yield edge(cls, cls.parent, "arrowhead=empty")
        for accepted in cls.methods:
            if accepted.parent:
                yield edge(cls, accepted, "style=dashed, color=gray50, constraint=false")
    for visitor, acceptor in islice(hierarchy.conflicts(), _MOST_CONFLICTS):
        warning = 'style=dotted, color=red, fontcolor=red, xlabel="ambiguous if symmetric"'
        yield edge(visitor, acceptor, f"{warning}, constraint=false")
    yield "}"


def members_of(name: Naming, cls: AnyClass) -> list[str]:
    methods = [f"({name(each)} -> {'...' if cls.parent else 'acceptor'})" for each in cls.methods]
    return [*[f"{field};" for field in cls.own_fields], *methods]


def _escaped(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"')
