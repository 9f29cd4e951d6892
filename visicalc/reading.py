"""The one place where files become text, whatever language they hold.

We read what a file says about itself (a byte-order mark) and otherwise take UTF-8. A legacy
code page cannot be told from its bytes, so it is an error and never a guess.
"""

from __future__ import annotations

import codecs
import os
from typing import IO

from visicalc.diagnostics import Diagnostic, Error, LimitError
from visicalc.source import Source, Span
from visicalc.wording import did_you_mean

MAX_SOURCE_BYTES = 32 * 1024 * 1024

_SAVE_AS_UTF8 = "save the file as UTF-8"


def read_source(path: str | os.PathLike[str]) -> Source:
    name = os.fspath(path)
    try:
        with open(name, "rb") as file:
            return read_stream(file, name, os.path.abspath(name))
    except (OSError, ValueError) as error:
        raise Error(_unreadable(name, error)) from None


def read_stream(stream: IO[bytes], name: str, path: str | None = None) -> Source:
    data = stream.read(MAX_SOURCE_BYTES + 1)
    if len(data) > MAX_SOURCE_BYTES:
        raise LimitError(Diagnostic("the file is larger than the size limit of 32 MiB", name))
    return Source(decode(data, name), name, path)


def decode(data: bytes, name: str) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        raise Error(Diagnostic("the encoding is UTF-32, not UTF-8", name, _SAVE_AS_UTF8))
    encoding = "UTF-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "UTF-8"
    if encoding == "UTF-8" and b"\0" in data:
        raise Error(_not_text(data, name))
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        source = Source(data.decode(encoding, "replace"), name)
        offset = len(Source(data[: error.start].decode(encoding, "replace")).text)
        message = f"the encoding is not {encoding}: byte 0x{data[error.start]:02X} is invalid here"
        hint = f"it may be binary data, or a legacy code page such as Windows-1252; {_SAVE_AS_UTF8}"
        raise Error(Diagnostic(message, Span(source, offset, offset + 1), hint)) from None


def _not_text(data: bytes, name: str) -> Diagnostic:
    # Mostly-ASCII UTF-16 has a zero in every other byte.
    fewer, more = sorted((data[0:200:2].count(0), data[1:200:2].count(0)))
    if fewer == 0 and more > min(len(data), 200) // 4:
        message = "the encoding looks like UTF-16 without a byte-order mark"
        return Diagnostic(message, name, _SAVE_AS_UTF8)
    return Diagnostic("this is binary data, not text in the UTF-8 or UTF-16 encoding", name)


def _unreadable(name: str, error: OSError | ValueError) -> Diagnostic:
    if isinstance(error, ValueError):
        return Diagnostic("this is not a valid file name", repr(name))
    if os.path.isdir(name):
        return Diagnostic("this is a folder, not a file", name)
    if not isinstance(error, FileNotFoundError):
        return Diagnostic(f"cannot read the file: {(error.strerror or str(error)).lower()}", name)
    folder, missing = os.path.split(name)
    try:
        neighbours = os.listdir(folder or ".")
    except OSError:
        neighbours = []
    return Diagnostic("no such file", name, did_you_mean(missing, neighbours))
