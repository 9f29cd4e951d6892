"""Which files a search leaves out: by `exclude` patterns, .gitignore files and environments.

As in Git, a pattern is tested on one file or folder at a time, from the top down, and no pattern
brings back a file from a folder that is left out. The paths that are judged are absolute.
"""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from visicalc.diagnostics import Error
from visicalc.diagnostics.wording import quoted
from visicalc.source.encoding import NotText, decode_text
from visicalc.source.folders import files_at, shown


class Glob(NamedTuple):
    """One pattern in the syntax of .gitignore."""

    regex: re.Pattern[str]
    is_negated: bool
    is_for_folders: bool

    def matches(self, relative_path: str, is_folder: bool) -> bool:
        found = self.regex.search(relative_path) if is_folder or not self.is_for_folders else None
        # pathspec's expressions also match what lies below a match, and mark that with a group.
        return found is not None and found.lastgroup is None


@cache
def parse_glob(line: str) -> Glob | None:
    """None for a blank line, a comment, or a malformed pattern, which Git too passes over."""
    from pathspec import GitIgnoreSpec

    is_for_folders = line.rstrip(" ").endswith("/")
    # `re` warns of a pattern such as `[[x]`, and the user has written no regular expression.
    with warnings.catch_warnings(action="ignore"), suppress(ValueError, re.error):
        spec = GitIgnoreSpec.from_lines([line.rstrip(" ")[:-1] if is_for_folders else line])
        for pattern in spec.patterns:
            if pattern.regex is not None:
                # A line feed in a file's name is a character like any other.
                regex = re.compile(pattern.regex.pattern, re.DOTALL)
                return Glob(regex, not pattern.include, is_for_folders)
    return None


def parse_exclusion(pattern: str) -> Glob:
    """A pattern of `exclude`, which may start with `./`. Raises ValueError if it is malformed."""
    if glob := parse_glob(re.sub(r"^(!?)\./", r"\1/", pattern.replace(os.sep, "/"))):
        return glob
    raise ValueError(f"{quoted(pattern)} is not a pattern in the syntax of .gitignore")


class Globs(NamedTuple):
    """Patterns, and the folder from which they count."""

    folder: str
    globs: tuple[Glob, ...] = ()

    def verdict(self, path: str, is_folder: bool) -> bool | None:
        """Whether the last pattern that matches `path` itself excludes it. None if none matches."""
        relative_path = shown(path[len(self.folder) :].lstrip(os.sep).replace(os.sep, "/"))
        for glob in reversed(self.globs):
            if glob.matches(relative_path, is_folder):
                return not glob.is_negated
        return None

    def excludes(self, path: str, is_folder: bool) -> bool:
        """Whether they exclude `path`, or a folder between it and their own."""
        while self.globs and is_inside(path, self.folder):
            if self.verdict(path, is_folder):
                return True
            path, is_folder = os.path.dirname(path), True
        return False

    def reaching(self, path: str) -> Globs:
        """For a path that is named outside their folder, the patterns count from that path."""
        if not self.globs or path == self.folder or is_inside(path, self.folder):
            return self
        return Globs(folder_of(path), self.globs)


def is_inside(path: str, folder: str) -> bool:
    return path != folder and path.startswith(folder.rstrip(os.sep) + os.sep)


class IgnoredFiles:
    """What is no part of a project: what Git ignores, and virtual environments."""

    def __init__(self, folder: str, project: str | None = None) -> None:
        """For a search of `folder`, with the .gitignore files above it in its repository.

        Outside a repository, they are read up to the current folder or the folder `project`.
        """
        holders = [each for each in (os.getcwd(), project) if each and is_inside(folder, each)]
        self._top = _repository_of(folder) or min(holders, key=len, default=folder)
        self._globs_by_folder: dict[str, tuple[Globs, ...]] = {}
        below_top = [each for each in folders_above(folder) if is_inside(each, self._top)]
        if os.path.isdir(folder) and any(self.has(each, True) for each in below_top):
            # Whoever names an ignored folder wants it searched, so the files above it have no say.
            self._top, self._globs_by_folder = folder, {}

    def has(self, path: str, is_folder: bool) -> bool:
        """Judges `path` itself, and not the folders above it."""
        for globs in self._globs_in(os.path.dirname(path)):
            if (verdict := globs.verdict(path, is_folder)) is not None:
                if verdict:
                    return True
                break
        return is_folder and _is_environment(path)

    def _globs_in(self, folder: str) -> tuple[Globs, ...]:
        """The ignore files that apply in a folder, the nearest first."""
        if folder not in self._globs_by_folder:
            if _is_repository(folder) or not is_inside(folder, self._top):
                outer = _read_ignore_file(folder, ".git", "info", "exclude")
            else:
                outer = self._globs_in(os.path.dirname(folder))
            self._globs_by_folder[folder] = _read_ignore_file(folder, ".gitignore") + outer
        return self._globs_by_folder[folder]


def _read_ignore_file(folder: str, *names: str) -> tuple[Globs, ...]:
    path = os.path.join(folder, *names)
    try:
        if not os.path.isfile(path):
            return ()
        with open(path, "rb") as file:
            data = file.read()
    except OSError:
        return ()  # As Git does. More is searched, so no match is lost.
    try:
        text = decode_text(data)
    except NotText:
        text = data.decode("utf-8-sig", "surrogateescape")
    lines = [line for line in re.split(r"\r?\n", text) if line[:1] not in ("", "#")]
    return (Globs(folder, tuple(filter(None, map(parse_glob, lines)))),)


def included_files(
    path: str,
    suffixes: tuple[str, ...],
    exclusions_in: Callable[[str], Iterable[Globs]],
    ignored: IgnoredFiles | None,
    on_error: Callable[[Error], object],
) -> Iterator[str]:
    """The files to search for a path that the user named. `exclusions_in` takes a folder.

    Exclusions hold for a named path too, since pre-commit names each file that it wants checked.
    `ignored` holds only inside a named folder.
    """
    named = os.path.abspath(path)

    def is_left_out(entry: str, is_folder: bool) -> bool:
        entry = os.path.abspath(entry)
        exclusions = exclusions_in(os.path.dirname(entry))
        return any(globs.reaching(named).verdict(entry, is_folder) for globs in exclusions) or (
            ignored is not None and ignored.has(entry, is_folder)
        )

    exclusions = exclusions_in(folder_of(named)) if path != "-" and os.path.lexists(path) else ()
    if not any(globs.reaching(named).excludes(named, os.path.isdir(named)) for globs in exclusions):
        yield from files_at(path, suffixes, on_error, is_left_out)


def folder_of(path: str) -> str:
    """A folder itself, or the one that holds a file."""
    return path if os.path.isdir(path) else os.path.dirname(path)


def folders_above(folder: str) -> Iterable[str]:
    """`folder`, its parent, and so on up to the root."""
    yield folder
    while (parent := os.path.dirname(folder)) != folder:
        yield (folder := parent)


def _repository_of(folder: str) -> str | None:
    return next(filter(_is_repository, folders_above(folder)), None)


def _is_repository(folder: str) -> bool:
    return os.path.exists(os.path.join(folder, ".git"))


def _is_environment(folder: str) -> bool:
    return any(os.path.exists(os.path.join(folder, mark)) for mark in ("pyvenv.cfg", "conda-meta"))
