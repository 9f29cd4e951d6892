"""Where an explanation is written as text: a stream, with its width and its colours."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator, Sequence
from enum import Enum

from peripaton.console import terminal_width, wants_colour, wrap
from peripaton.explain.shown import (
    AMBIGUOUS,
    DISPATCH_COLUMNS,
    DispatchRow,
    MarkedTerm,
    ShownStep,
    TraceEvent,
)
from peripaton.runtime.streams import STANDARD_STREAMS, Streams
from visicalc.diagnostics.render import cell_width
from visicalc.diagnostics.wording import terminal_safe, terminal_safe_lines


class Style(Enum):
    HEADING = "1"
    QUIET = "2"
    MARK = "1;36"
    WARNING = "33"


_OUR_ESCAPES = re.compile(rf"(\x1b\[(?:0|{'|'.join(style.value for style in Style)})m)")
_INDENT = "  "
_MOST_INDENTS = 20
_NOTE_COLUMN = 40


class Page:
    def __init__(self, streams: Streams = STANDARD_STREAMS, *, full: bool = False) -> None:
        self.streams = streams
        """The program that is being explained writes to these too."""
        self.full = full
        """Whether the user has asked that nothing be left out."""
        self.width = terminal_width(streams.stdout)
        self.has_colour = wants_colour(streams.stdout)

    def room(self, usual: int) -> int:
        """How much of something long to show."""
        return sys.maxsize if self.full else usual

    def paint(self, text: str, style: Style) -> str:
        """Colours part of one line, which must not be painted already."""
        text = terminal_safe(text)
        return f"\x1b[{style.value}m{text}\x1b[0m" if self.has_colour and text else text

    def write(self, *lines: str) -> None:
        """Writes lines, with every control character escaped but the colours from `paint`."""
        text = "\n".join(lines)
        parts = _OUR_ESCAPES.split(text) if self.has_colour else [text]
        parts[::2] = map(terminal_safe_lines, parts[::2])
        # Flushed at once, since the next step may never end.
        print("".join(parts), file=self.streams.stdout, flush=True)

    def write_step(self, step: ShownStep) -> None:
        lines = [_INDENT + row for row in self._marked_rows(step.term)]
        for sentence in step.reasons:
            lines += self.paragraph(_INDENT + sentence, _INDENT * 2)
        if step.source_term:
            rule, term = step.source_term
            labelled = term._replace(before=f"{rule}: {term.before}")
            lines += [_INDENT + row for row in self._marked_rows(labelled)]
        self.write(self.paint(step.heading, Style.HEADING), *lines)

    def write_event(self, event: TraceEvent) -> None:
        """Past `_MOST_INDENTS` the indentation stops growing, and the depth is printed."""
        line = _INDENT * min(event.depth, _MOST_INDENTS)
        line += f"[{event.depth}] " if event.depth > _MOST_INDENTS else ""
        line += "= " if event.kind in ("tail call", "result") else ""
        line += self.paint(event.text, Style.WARNING) if event.kind == "fault" else event.text
        if event.note:
            line += " " * max(2, _NOTE_COLUMN - cell_width(line))
            line += self.paint(f"// {event.note}", Style.QUIET)
        self.write(line)

    def write_table(self, rows: Sequence[DispatchRow]) -> None:
        warning = f"; {self.paint(AMBIGUOUS, Style.WARNING)}"
        cells = [(r.visitor, r.acceptor, r.chosen, r.why + warning * r.is_ambiguous) for r in rows]
        heading, *lines = self.columns([DISPATCH_COLUMNS, *cells])
        self.write(self.paint(heading, Style.HEADING), *lines)

    def paragraph(self, text: str, indent: str = "") -> list[str]:
        """The text in lines that fit a terminal. Those after the first get `indent`."""
        return wrap(text, self.width, indent)

    def columns(self, rows: Sequence[Sequence[str]]) -> list[str]:
        """Rows with their cells lined up. The last cell is not measured, so it may be painted."""
        widths = [max(map(cell_width, column)) for column in zip(*rows, strict=True)]
        widths[-1:] = [0]
        return ["  ".join(map(_padded, row, widths)).rstrip() for row in rows]

    def _marked_rows(self, term: MarkedTerm) -> Iterator[str]:
        """The term in rows that fit the page, with carets under the redex."""
        text, first, last = "".join(term), len(term.before), len(term.before + term.redex)
        for start, end in _rows(text, self.width - len(_INDENT) if self.width else None):
            cuts = [start, *[min(max(cut, start), end) for cut in (first, last)], end]
            left, marked, right = [text[cuts[i] : cuts[i + 1]] for i in range(3)]
            yield left + self.paint(marked, Style.MARK) + right
            if marked:
                yield " " * cell_width(left) + self.paint("^" * cell_width(marked), Style.MARK)


def styled_runs(painted: str) -> list[tuple[str, Style | None]]:
    """Splits text where `Page.paint` changed its style. Other control characters are escaped."""
    parts = _OUR_ESCAPES.split(painted)
    codes = ["0", *[escape[2:-1] for escape in parts[1::2]]]
    return [
        (terminal_safe_lines(text), None if code == "0" else Style(code))
        for code, text in zip(codes, parts[::2], strict=True)
        if text
    ]


def _rows(text: str, width: int | None) -> Iterator[tuple[int, int]]:
    """Where each row starts and ends. It breaks before a `new`, a `(` or a lambda if it can."""
    start = 0
    while width and cell_width(text[start : start + width + 1]) > width:
        end = start + width
        while cell_width(text[start:end]) > width:
            end -= 1
        latest = max(text.rfind(word, start + 1, end + len(word)) for word in ("new ", "(", "\\"))
        end = latest if latest > start + width // 2 else end
        yield start, end - (text[end - 1] == " ")
        start = end
    yield start, len(text)


def _padded(text: str, width: int) -> str:
    return text + " " * (width - cell_width(text)) if width else text
