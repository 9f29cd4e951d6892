"""A program's files and standard input, which are decoded as source files are.

What fails gives a list that holds the message, so that the library decides what to do about it.
"""

from __future__ import annotations

import codecs
import io
import sys
from collections.abc import Callable
from typing import Any

from peripaton.runtime.values import Unit, list_of
from visicalc.source.encoding import NotText, decode_text, why_unreadable


class _StandardInput:
    """Reads a line at a time, so that a program can answer each before the next is typed."""

    current: _StandardInput | None = None

    def __init__(self) -> None:
        self.stream = sys.stdin
        self.lines_given = 0
        self.decoded = io.StringIO()

    def line(self) -> str:
        if not (line := self.decoded.readline()):
            data = self._bytes("readline")
            if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
                data += self._bytes("read")  # In UTF-16 a byte 10 need not end a line.
            self.decoded = io.StringIO(decode_text(data))
            line = self.decoded.readline()
        self.lines_given += 1
        return line

    def rest(self) -> str:
        return self.decoded.read() + decode_text(self._bytes("read"))

    def _bytes(self, how: str) -> bytes:
        data = getattr(getattr(self.stream, "buffer", self.stream), how)() if self.stream else b""
        return data.encode() if isinstance(data, str) else bytes(data)


def read_line(_: Any) -> Any:
    """The next line of standard input with its line feed, or "" at the end."""
    return _read_input(_StandardInput.line)


def read_file(path: str) -> Any:
    """A file's text. "-" is the rest of standard input."""

    def read() -> str:
        with open(path.encode("utf-8", "surrogateescape"), "rb") as file:
            return decode_text(file.read())

    return _read_input(_StandardInput.rest) if path == "-" else _text_or_problem(read, path)


def write_file(path: str, text: str) -> Any:
    try:
        data = text.encode("utf-8", "backslashreplace")
        with open(path.encode("utf-8", "surrogateescape"), "wb") as file:
            file.write(data)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "this is not a valid file name"
        return list_of(f"{path}: error: cannot write the file: {reason.lower()}")
    return Unit()


def _read_input(read: Callable[[_StandardInput], str]) -> Any:
    sys.stdout.flush()
    reader = _StandardInput.current
    if reader is None or reader.stream is not sys.stdin:
        reader = _StandardInput.current = _StandardInput()
    return _text_or_problem(lambda: read(reader), "<stdin>", reader.lines_given)


def _text_or_problem(read: Callable[[], str], name: str, lines_before: int = 0) -> Any:
    try:
        return read()
    except (OSError, ValueError) as error:
        return list_of(f"{name}: error: {why_unreadable(error)}")
    except NotText as fault:
        if fault.before is not None:
            lines = fault.before.split("\n")
            name += f":{lines_before + len(lines)}:{len(lines[-1]) + 1}"
        hint = f"\n  hint: {fault.hint}" if fault.hint else ""
        return list_of(f"{name}: error: {fault.message}{hint}")
