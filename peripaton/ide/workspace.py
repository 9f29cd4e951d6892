"""The texts that an editor has open, and the files round them."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from peripaton.ide.loading import EditorLoader
from peripaton.ide.open_files import OpenFiles, file_key, key_of
from peripaton.ide.snapshot import Snapshot
from peripaton.languages import PERIPATON, Language, language_of
from peripaton.stdlib_files import library_name
from visicalc.diagnostics import Error
from visicalc.source import Source
from visicalc.source.folders import files_at


class _Opened(NamedTuple):
    file: str
    language: Language


class ProjectFiles(NamedTuple):
    snapshots: list[Snapshot]
    unreadable: dict[str, Error]
    """By path."""


class Workspace:
    """A file is an absolute path. Any other name stands for a text that is in no file."""

    def __init__(self, folders: Iterable[str] = ()) -> None:
        self.folders = list(folders)
        self.files = OpenFiles()
        self._opened: dict[str, _Opened] = {}
        self._loader = EditorLoader(self.files)
        self._snapshots: dict[str, Snapshot] = {}

    def set_text(self, file: str, text: str, language: Language | None = None) -> None:
        """Opens a file, or changes its text. `language` counts if the name does not say."""
        key = file_key(file)
        self._opened.setdefault(key, _Opened(file, language_of(file) or language or PERIPATON))
        self.files.texts[key] = text
        self._snapshots.pop(key, None)
        self._loader.forget_mended()

    def close(self, file: str) -> None:
        for table in (self._opened, self.files.texts, self._snapshots):
            table.pop(file_key(file), None)

    def snapshot(self, file: str) -> Snapshot:
        """The same object until the file or an import changes. Raises `Error` if unreadable."""
        self._refresh()
        return self._snapshot(file)

    def snapshots(self, files: Iterable[str]) -> list[Snapshot]:
        self._refresh()
        return [self._snapshot(file) for file in files]

    def project(
        self, near: Snapshot | None = None, mentioning: Sequence[str] = ("",)
    ) -> ProjectFiles:
        """The files that are open or in the folders, and whose text has one of some words.

        If `near` is in none of the folders, the files beside it count too.
        """
        self._refresh()
        project = ProjectFiles([], {})
        files = [opened.file for opened in self._opened.values()]
        for folder in filter(os.path.isdir, self.folders):
            files += files_at(folder, (".per", ".vc"), lambda _: None)
        if near and (path := near.source.path) and file_key(path) in self._opened:
            files += self._beside(path)
        for file in {file_key(file): file for file in reversed(files)}.values():
            try:
                text = unicodedata.normalize("NFC", self._read(file).text)
                if any(word in text for word in mentioning):
                    project.snapshots.append(self._snapshot(file))
            except Error as error:
                project.unreadable[file] = error
        project.snapshots.sort(key=lambda snapshot: key_of(snapshot.source))
        return project

    def with_texts(self, texts: Mapping[str, str]) -> Workspace:
        """A copy in which some files have other texts."""
        copy = Workspace(self.folders)
        copy._opened, copy.files.texts = dict(self._opened), dict(self.files.texts)
        for file, text in texts.items():
            copy.set_text(file, text)
        return copy

    def _beside(self, path: str) -> list[str]:
        if any(file_key(path).startswith(os.path.join(file_key(f), "")) for f in self.folders):
            return []
        folder = os.path.dirname(path)
        paths = [os.path.join(folder, name) for name in self.files.names_in(folder)]
        return [each for each in paths if language_of(each) is PERIPATON and os.path.isfile(each)]

    def _read(self, file: str) -> Source:
        if os.path.isabs(file):
            return self.files.read(file, library_name(file) or os.path.basename(file))
        return Source(self.files.texts.get(file, ""), file)

    def _snapshot(self, file: str) -> Snapshot:
        key = file_key(file)
        if key not in self._snapshots:
            file, language = self._opened.get(key, (file, language_of(file) or PERIPATON))
            self._snapshots[key] = Snapshot(self._read(file), language, self._loader)
        return self._snapshots[key]

    def _refresh(self) -> None:
        """Forgets what was worked out from texts that have changed since."""
        edited, moves_imports = self.files.changes()
        if not edited:
            return
        # A module with an error may have an import that failed, and so is linked to no module.
        self._loader.forget(
            lambda module: (
                moves_imports or bool(module.diagnostics) or key_of(module.source) in edited
            )
        )
        self._snapshots = {
            key: snapshot
            for key, snapshot in self._snapshots.items()
            if key not in edited
            and (snapshot.language is not PERIPATON or self._loader.holds(snapshot.checked))
        }
