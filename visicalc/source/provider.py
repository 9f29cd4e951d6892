"""Where the front end gets the texts of imported files: the disk, or an editor's unsaved texts."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Protocol

from visicalc.source import Source
from visicalc.source.files import read_source


class SourceProvider(Protocol):
    def exists(self, path: str) -> bool: ...

    def read(self, path: str, name: str | None = None) -> Source:
        """Messages call the source `name`, or else by its path. Raises `Error` if unreadable."""

    def names_in(self, folder: str) -> list[str]:
        """The names of a folder's files, for suggestions. Empty if it cannot be listed."""


class Disk:
    def exists(self, path: str) -> bool:
        return os.path.exists(path)

    def read(self, path: str, name: str | None = None) -> Source:
        return read_source(path, name)

    def names_in(self, folder: str) -> list[str]:
        try:
            return os.listdir(folder or ".")
        except OSError:
            return []


DISK = Disk()


class UnsavedTexts:
    """Texts by path. Each hides the file of that path, which need not exist."""

    def __init__(self, texts: Mapping[str, str], below: SourceProvider = DISK) -> None:
        self.texts = {os.path.abspath(path): text for path, text in texts.items()}
        self._below = below

    def exists(self, path: str) -> bool:
        return os.path.abspath(path) in self.texts or self._below.exists(path)

    def read(self, path: str, name: str | None = None) -> Source:
        if (absolute := os.path.abspath(path)) in self.texts:
            return Source(self.texts[absolute], name or path, absolute)
        return self._below.read(path, name)

    def names_in(self, folder: str) -> list[str]:
        places = map(os.path.split, self.texts)
        unsaved = [name for parent, name in places if parent == os.path.abspath(folder)]
        return [*unsaved, *self._below.names_in(folder)]
