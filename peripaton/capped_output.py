"""Output for a host that keeps all of it, such as a web page, and so must put a limit on it."""

from __future__ import annotations

import io
from collections.abc import Callable

from visicalc.diagnostics import Diagnostic, LimitError


class TooMuchOutput(BaseException):
    """Like Ctrl-C, it ends a run whatever errors the program catches."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic

    def as_error(self) -> LimitError:
        return LimitError(self.diagnostic)


class OutputCap:
    """Counts the lines and the characters of one run."""

    def __init__(self, lines: int, characters: int, *, host: str, hint: str) -> None:
        self._lines, self._characters = lines, characters
        limit = f"{lines:,} lines or {characters:,} characters"
        self._excess = Diagnostic(f"reached the {host}'s limit on output, {limit}", None, hint)

    def spend(self, text: str, emit: Callable[[str], object]) -> None:
        """Emits as much of `text` as fits. If that is not all of it, raises `TooMuchOutput`."""
        *lines, rest = text[: self._characters].split("\n", self._lines)
        kept = "\n".join([*lines, rest if len(lines) < self._lines else ""])
        self._characters -= len(kept)
        self._lines -= len(lines)
        if kept:
            emit(kept)
        if len(kept) < len(text):
            raise TooMuchOutput(self._excess)


class ForwardingStream(io.StringIO):
    """A text stream that keeps nothing, and passes each piece of text to a function."""

    def __init__(self, forward: Callable[[str], object]) -> None:
        super().__init__()
        self._forward = forward

    def write(self, text: str) -> int:
        self._forward(text)
        return len(text)
