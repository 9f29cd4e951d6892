"""Where an explanation is written: standard output, with its width and its colours."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from enum import Enum

from peripaton.console import terminal_width, wants_colour, wrap
from visicalc.diagnostics.render import cell_width


class Style(Enum):
    HEADING = "1"
    QUIET = "2"
    MARK = "1;36"
    WARNING = "33"


class Page:
    def __init__(self, *, full: bool = False) -> None:
        self.full = full
        """Whether the user has asked that nothing be left out."""
        self.width = terminal_width(sys.stdout)
        self._colour = wants_colour(sys.stdout)

    def room(self, usual: int) -> int:
        """How much of something long to show."""
        return sys.maxsize if self.full else usual

    def paint(self, text: str, style: Style) -> str:
        return f"\x1b[{style.value}m{text}\x1b[0m" if self._colour and text else text

    def write(self, *lines: str) -> None:
        # What comes next may never end.
        print(*lines, sep="\n", flush=True)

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
