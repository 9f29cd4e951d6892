"""The open documents, and the translation between the protocol's places and ours.

pygls has its own positions, but it also ends a line at a form feed or U+2028. The protocol does
not, so every later place in such a file would be wrong.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from lsprotocol import types
from pygls.uris import to_fs_path

from peripaton.ide.edits import Edit
from peripaton.ide.open_files import file_key, key_of
from peripaton.ide.snapshot import Snapshot
from peripaton.ide.workspace import Workspace
from peripaton.languages import LANGUAGES
from visicalc.diagnostics import Diagnostic
from visicalc.source import Source, Span

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
"""For each way to count columns, the codec and the bytes in one unit."""


class OpenDocument(NamedTuple):
    uri: str
    version: int | None
    mark: str
    """The byte-order mark, if the editor has it as text. A `Source` drops it."""
    line_ending: str


def file_of(uri: str) -> str:
    """A document that is in no file, such as `untitled:1`, goes by its URI."""
    return to_fs_path(uri) or uri


class Documents:
    def __init__(self) -> None:
        self.workspace = Workspace()
        self.encoding = "utf-16"
        self.open: dict[str, OpenDocument] = {}
        """By `file_key`, the last edited last."""

    def set_text(self, uri: str, version: int | None, text: str, language_id: str = "") -> None:
        file, ending = file_of(uri), re.search("\r\n?|\n", text)
        self.workspace.set_text(file, text, LANGUAGES.get(language_id))
        self.open.pop(file_key(file), None)
        mark = "\ufeff" * text.startswith("\ufeff")
        self.open[file_key(file)] = OpenDocument(uri, version, mark, ending[0] if ending else "\n")

    def close(self, uri: str) -> None:
        self.workspace.close(file_of(uri))
        self.open.pop(file_key(file_of(uri)), None)

    def snapshot(self, uri: str) -> Snapshot:
        return self.workspace.snapshot(file_of(uri))

    def offset(self, source: Source, position: types.Position) -> int:
        """A position past the end of a line, or of the text, means that end."""
        *before, rest = source.text.split("\n", position.line)
        if len(before) < position.line:
            return len(source.text)
        codec, size = _CODECS[self.encoding]
        column = position.character - (0 if before else self.width(self._mark(source)))
        units = rest.partition("\n")[0].encode(codec, "replace")[: max(column, 0) * size]
        return len(source.text) - len(rest) + len(units.decode(codec, "ignore"))

    def range(self, span: Span) -> types.Range:
        return types.Range(*[self._position(span.source, each) for each in (span.start, span.end)])

    def location(self, span: Span) -> types.Location | None:
        """None for what has no text that an editor could show, such as a built-in class."""
        if document := self.open.get(key_of(span.source)):
            return types.Location(document.uri, self.range(span))
        path = span.source.path
        return types.Location(Path(path).as_uri(), self.range(span)) if path else None

    def locations(self, spans: list[Span]) -> list[types.Location]:
        return [location for span in spans if (location := self.location(span))]

    def text_edit(self, edit: Edit) -> types.TextEdit:
        document = self.open.get(key_of(edit.span.source))
        text = edit.text.replace("\n", document.line_ending) if document else edit.text
        return types.TextEdit(self.range(edit.span), text)

    def workspace_edit(self, edits: list[Edit]) -> types.WorkspaceEdit:
        changes: dict[str, list[types.TextEdit]] = {}
        for edit in edits:
            if location := self.location(edit.span):
                changes.setdefault(location.uri, []).append(self.text_edit(edit))
        return types.WorkspaceEdit(changes)

    def diagnostic(self, diagnostic: Diagnostic) -> types.Diagnostic:
        """Takes one of a snapshot's, whose place is a span."""
        assert isinstance(diagnostic.place, Span)
        severities, is_unused = types.DiagnosticSeverity, diagnostic.code == "unused"
        related = [
            types.DiagnosticRelatedInformation(location, each.message)
            for each in diagnostic.related
            if (location := self.location(each.span))
        ]
        return types.Diagnostic(
            self.range(diagnostic.place),
            diagnostic.message + (f"\nhint: {diagnostic.hint}" if diagnostic.hint else ""),
            severity=severities.Error if diagnostic.severity == "error" else severities.Warning,
            code=diagnostic.code,
            source="peripaton",
            tags=[types.DiagnosticTag.Unnecessary] if is_unused else None,
            related_information=related or None,
        )

    def _position(self, source: Source, offset: int) -> types.Position:
        offset = min(offset, len(source.text))
        line, column = source.position(offset)
        before = source.text[offset - column + 1 : offset]
        mark = self._mark(source) if line == 1 else ""
        return types.Position(line - 1, self.width(mark + before))

    def _mark(self, source: Source) -> str:
        document = self.open.get(key_of(source))
        return document.mark if document else ""

    def width(self, text: str) -> int:
        """An editor may send half of a surrogate pair, which "replace" counts as one unit."""
        codec, size = _CODECS[self.encoding]
        return len(text.encode(codec, "replace")) // size
