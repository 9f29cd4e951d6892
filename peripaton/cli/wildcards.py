"""Wildcards in paths on Windows, where the shell leaves their expansion to each program."""

from __future__ import annotations

import argparse
import glob
import os

from peripaton.cli.inputs import UsageError
from visicalc.diagnostics.wording import counted, quoted


def expand_wildcards(options: argparse.Namespace) -> None:
    """Expands the options that hold paths. In a specification or a program, `*` means itself."""
    for name in ("files", "paths"):
        if patterns := getattr(options, name, None):
            setattr(options, name, [path for pattern in patterns for path in _matches(pattern)])
    if pattern := getattr(options, "file", None):
        paths = _matches(pattern)
        if len(paths) > 1:
            found = counted(len(paths), "file")
            raise UsageError(f"{quoted(pattern)} matches {found}, but this command takes one")
        [options.file] = paths


def _matches(pattern: str) -> list[str]:
    """The paths that match, in order. As in a POSIX shell, a pattern that matches none is kept.

    Only `*` and `?` are wildcards: no name on Windows can hold them, but `[` is common in names.
    """
    drive, rest = os.path.splitdrive(pattern)  # The prefix \\?\ holds no wildcard.
    if "*" not in rest and "?" not in rest:
        return [pattern]
    return sorted(glob.glob(drive + rest.replace("[", "[[]"), recursive=True)) or [pattern]
