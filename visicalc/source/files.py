"""The one place where a source file, in any of our languages, is read into a `Source`."""

from __future__ import annotations

import os
from typing import IO

from visicalc.diagnostics import Diagnostic, Error, LimitError
from visicalc.diagnostics.wording import did_you_mean, quoted
from visicalc.source import Source, Span
from visicalc.source.encoding import NotText, decode_text, why_unreadable

MAX_SOURCE_BYTES = 32 * 1024 * 1024


def read_source(path: str | os.PathLike[str], name: str | None = None) -> Source:
    """Reads a file. Messages call it `name`, or else by its path as given."""
    path = os.fspath(path)
    try:
        with open(path, "rb") as file:
            return read_stream(file, name or path, os.path.abspath(path))
    except (OSError, ValueError) as error:
        hint = _similar_file(path) if isinstance(error, FileNotFoundError) else None
        place = repr(path) if isinstance(error, ValueError) or not path else name or path
        raise Error(Diagnostic(why_unreadable(error), place, hint)) from None


def read_stream(stream: IO[bytes], name: str, path: str | None = None) -> Source:
    data = stream.read(MAX_SOURCE_BYTES + 1)
    if len(data) > MAX_SOURCE_BYTES:
        raise LimitError(Diagnostic("the file is larger than the size limit of 32 MiB", name))
    return Source(decode(data, name), name, path)


def decode(data: bytes, name: str) -> str:
    try:
        return decode_text(data)
    except NotText as fault:
        place: Span | str = name
        if fault.before is not None:
            offset = len(fault.before)
            place = Span(Source(fault.before + fault.after, name), offset, offset + 1)
        raise Error(Diagnostic(fault.message, place, fault.hint)) from None


def _similar_file(path: str) -> str | None:
    if os.path.islink(path):
        return f"it is a link to {quoted(os.readlink(path))}, which is missing"
    folder, missing = os.path.split(path)
    try:
        return did_you_mean(missing, os.listdir(folder or "."))
    except OSError:
        return None
