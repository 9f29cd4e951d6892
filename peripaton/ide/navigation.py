"""From a name to its declaration and its uses, and from an invocation to its methods."""

from __future__ import annotations

from peripaton.frontend.imports import nearest_first
from peripaton.frontend.modules import CONS, CheckedModule
from peripaton.frontend.syntax import ExtraInvocation, Select
from peripaton.ide.occurrences import field_of, same_declaration
from peripaton.ide.snapshot import Snapshot
from peripaton.ide.workspace import Workspace
from visicalc.source import Span
from visicalc.source.names import Declaration
from visicalc.syntax import Invocation


def name_at(snapshot: Snapshot, offset: int) -> tuple[Span, list[Declaration]] | None:
    """The name under a cursor, and what it means. Only the `x` of `e.x` can mean several things."""
    if occurrence := snapshot.names.occurrence_at(offset):
        return occurrence.span, [occurrence.declaration]
    if read := snapshot.names.field_read_at(offset):
        return read.field.span, fields_read_by(snapshot, read)
    return None


def fields_read_by(snapshot: Snapshot, read: Select) -> list[Declaration]:
    """Those of the inferred classes. If none is known to have it, any field of that name."""
    name = read.field.text
    if len(namesakes := fields_named(name, snapshot.module)) < 2:
        return namesakes  # No choice, so no need for the analysis.
    inferred = snapshot.analysis.classes_of(read.target)
    known = [field for cls in inferred.classes if (field := field_of(cls, name))]
    if known or (inferred.classes and not inferred.is_open):
        return list(dict.fromkeys(known))
    return namesakes


def fields_named(name: str, module: CheckedModule) -> list[Declaration]:
    """In a module and all that it needs."""
    classes = [*[cls for needed in nearest_first(module) for cls in needed.classes], CONS]
    return [field for cls in classes if name in cls.own_fields and (field := field_of(cls, name))]


def definitions(snapshot: Snapshot, offset: int) -> list[Span]:
    """Built-in classes and primitives have none."""
    _, declarations = name_at(snapshot, offset) or (None, [])
    return [each.span for each in declarations if each.span.source.path or each.span.source.text]


def highlights(snapshot: Snapshot, offset: int) -> list[Span]:
    """The references within the file."""
    _, declarations = name_at(snapshot, offset) or (None, [])
    return _mentions(snapshot, declarations, with_declaration=True)


def references(
    workspace: Workspace, snapshot: Snapshot, offset: int, *, with_declaration: bool = True
) -> list[Span]:
    _, declarations = name_at(snapshot, offset) or (None, [])
    if not declarations:
        return []
    searched = [snapshot]
    if is_exported(first := declarations[0]):
        project = workspace.project(snapshot, [first.name.rpartition(".")[2]])
        homes = [workspace.snapshot(path) for d in declarations if (path := d.span.source.path)]
        searched += [*homes, *project.snapshots]
    return [
        span
        for each in dict.fromkeys(searched)
        for span in _mentions(each, declarations, with_declaration=with_declaration)
    ]


def is_exported(declaration: Declaration) -> bool:
    """Whether other files can refer to it."""
    is_alias = declaration.kind == "module" and bool(declaration.span.text)
    return not is_alias and declaration.kind not in ("local", "parameter")


def implementations(snapshot: Snapshot, offset: int) -> list[Span]:
    """The methods that dispatch can choose for the innermost invocation round a cursor."""
    around = [
        each
        for each in snapshot.names.expressions
        if isinstance(each, Invocation | ExtraInvocation)
        and each.span.start <= offset < each.span.end
    ]
    if not around:
        return []
    return [choice.method.span for choice in snapshot.analysis.methods_of(around[-1])]


def _mentions(
    snapshot: Snapshot, declarations: list[Declaration], *, with_declaration: bool
) -> list[Span]:
    def is_wanted(declaration: Declaration) -> bool:
        return any(same_declaration(declaration, each) for each in declarations)

    fields = {each.name for each in declarations if each.kind == "field"}
    spans = [
        each.span
        for each in snapshot.names.occurrences
        if is_wanted(each.declaration) and (with_declaration or not each.declares)
    ]
    spans += [
        read.field.span
        for read in snapshot.names.field_reads
        if read.field.text in fields and any(map(is_wanted, fields_read_by(snapshot, read)))
    ]
    return sorted(spans, key=lambda span: span.start)
