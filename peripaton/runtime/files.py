"""A program's files and standard input, which are decoded as source files are.

A function that fails returns a list holding the error message, and the library decides what to do.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from peripaton.runtime.streams import LineReader, Streams
from peripaton.runtime.values import Unit, list_of
from visicalc.diagnostics.wording import terminal_safe
from visicalc.source.encoding import NotText, decode_text, why_unreadable


def read_line(streams: Streams, _: Any) -> Any:
    """The next line of standard input with its line feed, or "" at the end."""
    return _read_input(streams, LineReader.line)


def read_file(streams: Streams, path: str) -> Any:
    """A file's text. "-" is the rest of standard input."""

    def read() -> str:
        with open(path.encode("utf-8", "surrogateescape"), "rb") as file:
            return decode_text(file.read())

    return _read_input(streams, LineReader.rest) if path == "-" else _text_or_problem(read, path)


def write_file(path: str, text: str) -> Any:
    try:
        data = text.encode("utf-8", "backslashreplace")
        with open(path.encode("utf-8", "surrogateescape"), "wb") as file:
            file.write(data)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "this is not a valid file name"
        return list_of(f"{terminal_safe(path)}: error: cannot write the file: {reason.lower()}")
    return Unit()


def _read_input(streams: Streams, read: Callable[[LineReader], str]) -> Any:
    streams.stdout.flush()
    reader = streams.reader
    return _text_or_problem(lambda: read(reader), "<stdin>", reader.lines_given)


def _text_or_problem(read: Callable[[], str], name: str, lines_before: int = 0) -> Any:
    name = terminal_safe(name)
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
