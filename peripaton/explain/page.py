"""Where an explanation is written: a stream, with its width and its colours."""

from __future__ import annotations

import re
import sys
from collections.abc import Sequence
from enum import Enum

from peripaton.console import terminal_width, wants_colour, wrap
from peripaton.runtime.streams import STANDARD_STREAMS, Streams
from visicalc.diagnostics.render import cell_width
from visicalc.diagnostics.wording import terminal_safe, terminal_safe_lines


class Style(Enum):
    HEADING = "1"
    QUIET = "2"
    MARK = "1;36"
    WARNING = "33"


_OUR_ESCAPES = re.compile(rf"(\x1b\[(?:0|{'|'.join(style.value for style in Style)})m)")


class Page:
    def __init__(self, streams: Streams = STANDARD_STREAMS, *, full: bool = False) -> None:
        self.streams = streams
        """The program that is being explained writes to these too."""
        self.full = full
        """Whether the user has asked that nothing be left out."""
        self.width = terminal_width(streams.stdout)
        self._colour = wants_colour(streams.stdout)

    def room(self, usual: int) -> int:
        """How much of something long to show."""
        return sys.maxsize if self.full else usual

    def paint(self, text: str, style: Style) -> str:
        """Colours part of one line, which must not be painted already."""
        text = terminal_safe(text)
        return f"\x1b[{style.value}m{text}\x1b[0m" if self._colour and text else text

    def write(self, *lines: str) -> None:
        """Writes lines, with every control character escaped but the colours from `paint`."""
        text = "\n".join(lines)
        parts = _OUR_ESCAPES.split(text) if self._colour else [text]
        parts[::2] = map(terminal_safe_lines, parts[::2])
        # Flushed at once, since the next step may never end.
        print("".join(parts), file=self.streams.stdout, flush=True)

    def paragraph(self, text: str, indent: str = "") -> list[str]:
        """The text in lines that fit a terminal. Those after the first get `indent`."""
        return wrap(text, self.width, indent)

    def columns(self, rows: Sequence[Sequence[str]]) -> list[str]:
        """Rows with their cells lined up. The last cell is not measured, so it may be painted."""
        widths = [max(map(cell_width, column)) for column in zip(*rows, strict=True)]
        widths[-1:] = [0]
        return ["  ".join(map(_padded, row, widths)).rstrip() for row in rows]


def _padded(text: str, width: int) -> str:
    return text + " " * (width - cell_width(text)) if width else text
