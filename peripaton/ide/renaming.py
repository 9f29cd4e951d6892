"""Renames a declaration and its uses, or refuses with the reason.

No rule about capture or clashes is written here. The edits are tried on a copy of the workspace,
and stand only if the checker then resolves every name as it did before, and finds no new error.
"""

from __future__ import annotations

import unicodedata
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate

from peripaton.frontend.imports import nearest_first
from peripaton.frontend.modules import CheckedModule
from peripaton.ide.edits import Edit, Refused, edited
from peripaton.ide.field_reads import reads_to_rename
from peripaton.ide.importable import is_name
from peripaton.ide.navigation import is_exported, name_at
from peripaton.ide.observed_names import refuse_if_observed
from peripaton.ide.occurrences import NameIndex, NameOccurrence, same_declaration
from peripaton.ide.open_files import key_of
from peripaton.ide.snapshot import Snapshot
from peripaton.ide.workspace import Workspace
from peripaton.stdlib_files import is_standard
from visicalc.diagnostics.wording import listed, quoted
from visicalc.source import Source, Span
from visicalc.source.files import MAX_SOURCE_BYTES
from visicalc.source.names import Declaration
from visicalc.syntax import RESERVED


def renamable_at(snapshot: Snapshot, offset: int) -> tuple[Span, Declaration]:
    """The name under a cursor, and its declaration. Raises `Refused` if no new name would do."""
    span, declarations = name_at(snapshot, offset) or (None, [])
    if span is None or not declarations:
        raise Refused("there is no declared name here")
    declaration, name = declarations[0], quoted(span.text)
    if declarations[1:]:
        places = listed([str(each.span) for each in declarations], "or")
        raise Refused(f"{name} may be the field at {places}; rename it where it is declared")
    if declaration.name in RESERVED:
        raise Refused(f"{name} is a reserved word")
    if declaration.kind == "module" and is_exported(declaration):
        raise Refused(f"{name} is the name of a file; rename the file and change its imports")
    if not declaration.span.text:
        raise Refused(f"{name} is built in")
    if is_standard(declaration.span.source) and is_exported(declaration):
        raise Refused(f"{name} belongs to the standard library")
    return span, declaration


def rename(workspace: Workspace, snapshot: Snapshot, offset: int, new_name: str) -> list[Edit]:
    """Raises `Refused` unless the program is sure to mean what it meant."""
    _, declaration = renamable_at(snapshot, offset)
    if not is_name(new := unicodedata.normalize("NFC", new_name)):
        raise Refused(f"{quoted(new)} is {'a reserved word' if new in RESERVED else 'not a name'}")
    if new == declaration.name:
        return []
    everything, users = _files_concerned(workspace, snapshot, declaration, new)
    spans = [
        each.span
        for user in users
        for each in NameIndex(user.checked).occurrences
        if same_declaration(each.declaration, declaration)
    ]
    if not spans:
        raise Refused(f"{quoted(declaration.name)} is in a declaration that does not parse")
    programs = [each.checked for each in everything]
    if declaration.kind == "field":
        spans += reads_to_rename(declaration, new, programs)
    if declaration.kind in ("class", "field"):
        refuse_if_observed(declaration, new, programs)
    edits = [Edit(span, new) for span in spans]
    _Trial(workspace, edits).compare(users)
    return edits


def _files_concerned(
    workspace: Workspace, snapshot: Snapshot, declaration: Declaration, new: str
) -> tuple[list[Snapshot], list[Snapshot]]:
    """The files to consider, and those of them in which a name could change its meaning."""
    names, home = (declaration.name, new), declaration.span.source
    if declaration.kind in ("local", "parameter"):
        return [snapshot], [snapshot]
    everything = [snapshot]
    if is_exported(declaration) and home.path:
        if snapshot.language.load_module:
            project = workspace.project(snapshot, ["import"])
            for path, error in project.unreadable.items():
                if _may_mention(path, declaration.name):
                    first = error.diagnostics[0]
                    raise Refused(f"{first.place} may use the name, but {first.message}")
            everything += project.snapshots
        # A module that is outside the folders counts too, if a file inside them needs it.
        needed = [module.source for each in everything for module in nearest_first(each.checked)]
        paths = {source.path for source in needed if source.path and not is_standard(source)}
        everything = list(dict.fromkeys([*everything, *workspace.snapshots(sorted(paths))]))
    users = []
    for each in everything:
        text = unicodedata.normalize("NFC", each.source.text)
        if any(name in text for name in names) and _may_need(each, home):
            _refuse_gaps(each, names)
            users.append(each)
    return everything, users


def _may_mention(path: str, name: str) -> bool:
    """For a file that cannot be decoded. Any likely encoding has ASCII's bytes, and maybe zeros."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_SOURCE_BYTES).replace(b"\0", b"")
    except OSError as error:
        return not isinstance(error, FileNotFoundError)  # A broken link holds no code.
    return b"import" in data and (not name.isascii() or name.encode() in data)


def _may_need(snapshot: Snapshot, home: Source) -> bool:
    """Whether a file is `home` or imports it, or may have meant to, in text that is broken."""
    return not snapshot.has_names or any(
        key_of(module.source) == key_of(home) or "import" in module.gaps.mentioned
        for module in nearest_first(snapshot.checked)
    )


def _refuse_gaps(snapshot: Snapshot, names: Iterable[str]) -> None:
    """A use that the checker could not resolve might be missed, or be captured."""
    module = snapshot.checked
    if snapshot.language.format and not snapshot.has_names:
        raise Refused(f"{snapshot.source.name} may use the name, but cannot be checked")
    index = NameIndex(module)
    resolved = {each.span.start for each in index.occurrences}
    resolved |= {read.field.span.start for read in index.field_reads}
    imports = [each.module.span for each in module.syntax.imports]
    for token in index.tokens:
        start = token.span.start
        is_module = any(span.start <= start < span.end for span in imports)
        if token.text in names and start not in resolved and not is_module:
            place = f"the {quoted(token.text)} at {token.span}"
            raise Refused(f"an error hides what {place} refers to; mend the error first")


class _Trial:
    """A copy of the workspace with the edits made."""

    def __init__(self, workspace: Workspace, edits: Sequence[Edit]) -> None:
        by_source: dict[Source, list[Edit]] = defaultdict(list)
        for edit in sorted(edits, key=lambda edit: edit.span.start):
            by_source[edit.span.source].append(edit)
        self._new = edits[0].text
        self._workspace = workspace.with_texts(
            {source.path or source.name: edited(source, each) for source, each in by_source.items()}
        )
        self._growth = {
            key_of(source): (
                [span.start for span, _ in each],
                [0, *accumulate(len(text) - len(span.text) for span, text in each)],
            )
            for source, each in by_source.items()
        }
        """For each file, where its edits start, and how much longer the text is before each."""

    def compare(self, users: Sequence[Snapshot]) -> None:
        files = [user.source.path or user.source.name for user in users]
        for before, after in zip(users, self._workspace.snapshots(files), strict=True):
            self._compare_errors(before.checked, after.checked)
            self._compare_names(before.checked, after.checked)

    def _compare_errors(self, before: CheckedModule, after: CheckedModule) -> None:
        known = {self._moved(e.place) for e in before.diagnostics if isinstance(e.place, Span)}
        for error in after.diagnostics:
            if isinstance(error.place, Span) and _place(error.place) not in known:
                raise Refused(f"that would be an error at {error.place}: {error.message}")

    def _compare_names(self, before: CheckedModule, after: CheckedModule) -> None:
        meanings = {
            self._moved(each.span): self._moved(each.declaration.span)
            for each in NameIndex(before).occurrences
        }
        for each in NameIndex(after).occurrences:
            if meanings.pop(_place(each.span), None) != _place(each.declaration.span):
                raise Refused(_capture(each))
        if meanings:
            raise Refused(f"{quoted(self._new)} would hide a name in {after.source.name}")

    def _moved(self, span: Span) -> tuple[str, int]:
        """Where a span starts once the edits are made."""
        file, start = _place(span)
        starts, growth = self._growth.get(file, ([], [0]))
        return file, start + growth[bisect_left(starts, start)]


def _place(span: Span) -> tuple[str, int]:
    return key_of(span.source), span.start


def _capture(occurrence: NameOccurrence) -> str:
    span, (kind, _, declared_at) = occurrence
    what = "module's alias" if kind == "module" else kind
    where = f"the {what} at {declared_at}" if declared_at.text else f"a built-in {what}"
    return f"the {quoted(span.text)} at {span} would then mean {where}"
