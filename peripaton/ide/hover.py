"""Describes what is under a cursor: its declaration, its comment and the inferred classes."""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

from peripaton.analysis import Inferred, expression_at
from peripaton.frontend.imports import nearest_first
from peripaton.frontend.modules import BUILT_IN, SEALED, CheckedModule, Class
from peripaton.ide.comments import comment_of, comment_text, opening_comment
from peripaton.ide.navigation import name_at
from peripaton.ide.snapshot import Snapshot
from visicalc.diagnostics.wording import clip
from visicalc.source import Span
from visicalc.source.names import Declaration

_MOST_LINES, _LONGEST_LINE, _MOST_DECLARATIONS = 20, 200, 8


class Explanation(NamedTuple):
    code: str
    """The declaration, in Peripaton."""
    comment: str = ""


class Hover(NamedTuple):
    span: Span
    declarations: list[Explanation]
    classes: Inferred | None
    """None for what has no value, such as a class, and where nothing is known."""


def hover(snapshot: Snapshot, offset: int) -> Hover | None:
    """On a name, or on the opening bracket or keyword of any other expression."""
    if not (name := name_at(snapshot, offset)):
        expr = expression_at(snapshot.module, offset)
        if not expr or expr.span.start != offset:
            return None
        inferred = snapshot.analysis.classes_of(expr)
        return Hover(expr.span, [], inferred) if inferred.classes else None
    span, declarations = name
    classes = None
    if all(each.kind not in ("class", "module") for each in declarations):
        if expr := expression_at(snapshot.module, span.start):
            is_use = expr.span.end == span.end
            classes = snapshot.analysis.classes_of(expr) if is_use else None
        if classes is None and declarations and declarations[0].kind != "field":
            classes = snapshot.analysis.classes_of_binding(declarations[0].span)
    explained = [explain(each, snapshot.module) for each in declarations[:_MOST_DECLARATIONS]]
    classes = classes if classes and classes.classes else None
    return Hover(span, explained, classes) if explained or classes else None


def explain(declaration: Declaration, seen_from: CheckedModule) -> Explanation:
    kind, name, span = declaration
    home = next((each for each in nearest_first(seen_from) if each.source is span.source), None)
    classes = home.classes if home else list(BUILT_IN)
    match kind:
        case "local" | "parameter":
            if name in ("this", "acceptor"):
                return Explanation(name, _KEYWORDS[name])
            return Explanation(f"{name}  // a {kind}")
        case "field":
            owners = [c.name for c in classes if span in c.field_spans and name in c.own_fields]
            whole = span._replace(end=span.source.text.find(";", span.end) + 1 or span.end)
            return Explanation(f"{name};  // a field of {', '.join(owners)}", comment_of(whole))
        case "module":
            return _module(declaration, seen_from)
        case "class" | "constant" if home and span.text:
            items = home.syntax.items
            after = bisect_right(items, span.start, key=lambda item: item.span.start)
            return _as_written(items[after - 1].span)
        case "class":
            return next((_built_in(c) for c in classes if c.name == name), Explanation(name))
        case "constant":
            return Explanation(f"{name}  // a primitive")


_KEYWORDS = {
    "this": "The visitor that was invoked.",
    "acceptor": "The value that this method was invoked on.",
}


def _as_written(span: Span) -> Explanation:
    lines = [clip(line, _LONGEST_LINE) for line in span.text.split("\n")]
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = ["  ..."]
    return Explanation("\n".join(lines), comment_of(span))


def _built_in(cls: Class) -> Explanation:
    if not cls.parent:
        return Explanation(f"{cls.name} {{ (visitor -> acceptor) }}", "The root of all classes.")
    fields = "".join(f" {field};" for field in cls.own_fields) + " " * bool(cls.own_fields)
    comment = "Built in." + " It cannot be extended or built with `new`." * (cls in SEALED)
    return Explanation(f"{cls.name} : {cls.parent.name} {{{fields}}}", comment)


def _module(declaration: Declaration, importer: CheckedModule) -> Explanation:
    for each, module in zip(importer.syntax.imports, importer.imports, strict=True):
        if module.source is declaration.span.source or (
            each.alias and each.alias.span == declaration.span
        ):
            return Explanation(each.span.text, comment_text(opening_comment(module.source)))
    return Explanation(declaration.name)
