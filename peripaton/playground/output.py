"""Streams that hand a program's output to the page as it is written, up to a limit."""

from __future__ import annotations

import io
from collections.abc import Callable
from typing import TextIO, TypeAlias, cast

from peripaton.runtime.streams import Streams
from visicalc.diagnostics import Diagnostic, LimitError

Emit: TypeAlias = Callable[[str, str], object]
"""Takes "stdout" or "stderr", and some text."""

MOST_CHARACTERS, MOST_LINES = 500_000, 10_000


class TooMuchOutput(BaseException):
    """Like Ctrl-C, it ends a run whatever errors the program catches."""

    def as_error(self) -> LimitError:
        limit = f"{MOST_LINES:,} lines or {MOST_CHARACTERS:,} characters"
        message = f"reached the playground's limit on output, {limit}"
        return LimitError(Diagnostic(message, None, "the command line has no such limit"))


def limited_streams(emit: Emit) -> Streams:
    """Standard input is empty. The two outputs share one limit."""
    allowance = _Allowance(emit)
    stdout, stderr = [cast(TextIO, _PageStream(name, allowance)) for name in ("stdout", "stderr")]
    return Streams(io.StringIO(), stdout, stderr)


class _Allowance:
    def __init__(self, emit: Emit) -> None:
        self._emit = emit
        self._characters, self._lines = MOST_CHARACTERS, MOST_LINES

    def spend(self, stream: str, text: str) -> None:
        *lines, rest = text[: self._characters].split("\n", self._lines)
        kept = "\n".join([*lines, rest if len(lines) < self._lines else ""])
        self._characters -= len(kept)
        self._lines -= len(lines)
        if kept:
            self._emit(stream, kept)
        if len(kept) < len(text):
            raise TooMuchOutput


class _PageStream(io.TextIOBase):
    def __init__(self, name: str, allowance: _Allowance) -> None:
        self._name, self._allowance = name, allowance

    def write(self, text: str) -> int:
        self._allowance.spend(self._name, text)
        return len(text)
