"""Writing for people: whether a stream takes colour, how wide it is, and reporting an error."""

from __future__ import annotations

import os
import sys
from typing import TextIO

from visicalc.diagnostics import Error

_USUAL_WIDTH, _LEAST_WIDTH = 80, 20
_ENABLE_PROCESSED_OUTPUT, _ENABLE_VIRTUAL_TERMINAL_PROCESSING = 1, 4


def wants_colour(stream: TextIO) -> bool:
    if not stream.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    return _enable_escape_sequences(stream)


def _enable_escape_sequences(stream: TextIO) -> bool:
    """A Windows console prints escape sequences as text until it is told to obey them.

    False if it cannot: it is too old, or it is `NUL`, which also claims to be a terminal.
    """
    if sys.platform == "win32":
        try:
            import ctypes
            import msvcrt

            kernel = ctypes.WinDLL("kernel32")
            handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
        except (ImportError, OSError):
            return False
        mode = ctypes.c_ulong()
        if not kernel.GetConsoleMode(handle, ctypes.byref(mode)):
            return False
        wanted = mode.value | _ENABLE_PROCESSED_OUTPUT | _ENABLE_VIRTUAL_TERMINAL_PROCESSING
        return wanted == mode.value or bool(kernel.SetConsoleMode(handle, wanted))
    return True


def terminal_width(stream: TextIO) -> int | None:
    """The width in columns. None for a file or a pipe, where a line may be of any length."""
    if not stream.isatty():
        return None
    try:
        return max(os.get_terminal_size(stream.fileno()).columns or _USUAL_WIDTH, _LEAST_WIDTH)
    except OSError:
        return _USUAL_WIDTH


def wrap(text: str, width: int | None, indent: str = "") -> list[str]:
    """Breaks `text` into lines at spaces. With no `width`, it stays on one line."""
    if width is None:
        return [text]
    from textwrap import wrap as wrap_words

    return wrap_words(
        text, width - 1, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def report(error: Error, stream: TextIO | None = None) -> int:
    """Prints an error, by default on standard error, and returns its exit status."""
    stream = stream or sys.stderr
    if text := error.report(colour=wants_colour(stream)):
        print(text, file=stream)
    return error.exit_status
