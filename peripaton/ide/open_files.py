"""The source provider of an editor: open texts over the disk, with a record of what was read."""

from __future__ import annotations

import os
from functools import lru_cache
from typing import NamedTuple

from visicalc.source import Source
from visicalc.source.provider import Disk


def file_key(file: str) -> str:
    """The same for all paths to one file. A text that is in no file has a name that is no path."""
    return os.path.realpath(file) if os.path.isabs(file) else file


@lru_cache(maxsize=64)  # It is asked for each name in a file, and following links is slow.
def key_of(source: Source) -> str:
    return file_key(source.path or source.name)


class FileChanges(NamedTuple):
    edited: set[str]
    """The keys of the files whose text has changed."""
    moves_imports: bool
    """Whether a file has come or gone, so that an import may lead elsewhere."""


class OpenFiles(Disk):
    """Other programs change files too, and not every editor says so. Hence `changes` looks."""

    def __init__(self) -> None:
        self.texts: dict[str, str] = {}
        """The open texts, by `file_key`."""
        self._seen: dict[str, tuple[str, object]] = {}
        """For each path that was asked about, its key and its stamp at that time."""

    def exists(self, path: str) -> bool:
        return self._note(path) in self.texts or super().exists(path)

    def read(self, path: str, name: str | None = None) -> Source:
        if (key := self._note(path)) in self.texts:
            return Source(self.texts[key], name or path, os.path.abspath(path))
        return super().read(path, name)

    def names_in(self, folder: str) -> list[str]:
        real = os.path.realpath(folder)
        unsaved = [name for parent, name in map(os.path.split, self.texts) if parent == real]
        return [*unsaved, *super().names_in(folder)]

    def changes(self) -> FileChanges:
        """What has happened, since the last call, to the paths that were asked about."""
        edited, moves_imports = set(), False
        for path, (key, before) in self._seen.items():
            if (now := self._stamp(path, key)) != before:
                edited.add(key)
                moves_imports |= before is None or now is None
                self._seen[path] = os.path.realpath(path), now
        return FileChanges(edited, moves_imports)

    def _note(self, path: str) -> str:
        if path not in self._seen:
            key = os.path.realpath(path)
            self._seen[path] = key, self._stamp(path, key)
        return self._seen[path][0]

    def _stamp(self, path: str, key: str) -> object:
        """Changes when the text does. None if there is no such file."""
        if key in self.texts:
            return self.texts[key]
        try:
            status = os.stat(path)
        except OSError:
            return None
        return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
