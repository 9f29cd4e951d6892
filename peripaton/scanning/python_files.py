"""Reads a Python file, and decodes it as Python would."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys

from peripaton.scanning.python_trees import is_python
from visicalc.diagnostics import Diagnostic, Error, LimitError
from visicalc.source import Source
from visicalc.source.encoding import why_unreadable
from visicalc.source.files import MAX_SOURCE_BYTES, decode, read_source
from visicalc.source.folders import shown

PYTHON_SUFFIXES = (".py", ".pyi", ".pyw")
NOTEBOOK_SUFFIX = ".ipynb"

_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_FIRST_TWO_LINES = re.compile(rb"([^\r\n]*)(?:\r\n?|\n)?([^\r\n]*)")


def name_of(path: str) -> str:
    """What results and errors call a file."""
    return "<stdin>" if path == "-" else shown(path)


def read_python(path: str) -> Source:
    """A file, or for "-" standard input, in the encoding that it declares."""
    name = name_of(path)
    return Source(_decode(read_bytes(path), name), name)


def read_bytes(path: str, limit: int = MAX_SOURCE_BYTES) -> bytes:
    try:
        if path == "-":
            data = sys.stdin.buffer.read(limit + 1) if sys.stdin else b""
        else:
            with open(path, "rb") as file:
                # `read` allocates all that it is asked for, so ask for the likely size first.
                likely = min(os.fstat(file.fileno()).st_size, limit)
                data = file.read(likely + 1)
                if len(data) > likely:
                    data += file.read(limit - likely)
    except (OSError, ValueError) as error:
        if isinstance(error, FileNotFoundError):
            read_source(path, name_of(path))  # Fails too, and suggests a similar name.
        raise Error(Diagnostic(why_unreadable(error), name_of(path))) from None
    if len(data) > limit:
        message = f"the file is larger than the size limit of {limit >> 20} MiB"
        raise LimitError(Diagnostic(message, name_of(path)))
    return data


def _decode(data: bytes, name: str) -> str:
    try:
        # An editor that converts a file adds a byte-order mark and leaves the comment as it was.
        if not data.startswith(_BYTE_ORDER_MARKS) and (encoding := _declared(data)) != "utf-8":
            return data.decode(encoding)
    except (SyntaxError, UnicodeError, LookupError) as error:
        message = f"the file is not in the encoding that its `coding` comment names: {error}"
        raise Error(Diagnostic(message, name, "save it as UTF-8, without the comment")) from None
    try:
        return decode(data, name)
    except Error:
        # Python does not decode comments, so it imports a file with a Latin-1 byte in one.
        if is_python(data):
            return data.decode("utf-8", "replace")
        raise


def _declared(data: bytes) -> str:
    """The encoding that a `coding` comment on one of the first two lines names, or else UTF-8."""
    lines = _FIRST_TWO_LINES.match(data)
    if not lines or b"coding" not in lines[0]:
        return "utf-8"
    from tokenize import detect_encoding

    # `tokenize` refuses a line that is not UTF-8, though Python's parser takes it.
    opening = b"\n".join(lines.groups()).decode("ascii", "replace").encode()
    return detect_encoding(io.BytesIO(opening).readline)[0]
