"""The one walk over folders, for every command that takes a folder in place of its files."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator

from visicalc.diagnostics import Diagnostic, Error
from visicalc.source.encoding import argument_bytes


def files_at(
    path: str,
    suffixes: tuple[str, ...],
    on_error: Callable[[Error], object],
    is_left_out: Callable[[str, bool], bool] = lambda path, is_folder: False,
) -> Iterator[str]:
    """`path` itself, or if it is a folder, the files under it that have one of `suffixes`.

    They come in the order of their names. Hidden files and folders, and links to folders, are
    skipped, and so is each file or folder under `path` for which `is_left_out` holds. A folder
    that cannot be read goes to `on_error`, and the walk goes on.
    """
    waiting = [(path, path != "-" and os.path.isdir(path))]
    while waiting:
        path, is_folder = waiting.pop()
        if not is_folder:
            yield path
            continue
        try:
            entries = sorted(os.scandir(path), key=lambda entry: entry.name, reverse=True)
        except OSError as error:
            reason = (error.strerror or str(error)).lower()
            on_error(Error(Diagnostic(f"cannot read the folder: {reason}", shown(path))))
            continue
        for entry in entries:
            if entry.name.startswith("."):
                continue
            is_folder = entry.is_dir(follow_symlinks=False)
            is_wanted = is_folder or (
                entry.name.lower().endswith(suffixes) and _is_file_or_broken_link(entry.path)
            )
            if is_wanted and not is_left_out(entry.path, is_folder):
                waiting.append((entry.path, is_folder))


def _is_file_or_broken_link(path: str) -> bool:
    """Reading a pipe could wait for ever. A broken link is kept, so that reading reports it."""
    return os.path.isfile(path) or not os.path.exists(path)


def shown(text: str) -> str:
    """A path or an argument, decoded as UTF-8 whatever the locale. Invalid bytes are preserved."""
    return argument_bytes(text).decode("utf-8", "surrogateescape")
