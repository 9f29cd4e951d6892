"""What the command line and the REPL know of the streams that they write to."""

from __future__ import annotations

import os
import sys
from typing import TextIO

from visicalc.diagnostics import Error

_USUAL_WIDTH, _LEAST_WIDTH = 80, 20


def wants_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def terminal_width(stream: TextIO) -> int | None:
    """None for a file or a pipe, where a line may be of any length."""
    if not stream.isatty():
        return None
    try:
        return max(os.get_terminal_size(stream.fileno()).columns or _USUAL_WIDTH, _LEAST_WIDTH)
    except OSError:
        return _USUAL_WIDTH


def wrap(text: str, width: int | None, indent: str = "") -> list[str]:
    """Breaks only at spaces, and not at all where there is no width."""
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
