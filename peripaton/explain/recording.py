"""A page that keeps what is shown on it, for a browser or a notebook to lay out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from peripaton.explain.page import Page, Style, styled_runs
from peripaton.explain.shown import DispatchRow, ShownStep, TraceEvent
from peripaton.runtime.streams import STANDARD_STREAMS, Streams


class Passage(NamedTuple):
    """Lines that have no structure but their styles, such as a final value."""

    runs: Sequence[tuple[str, Style | None]]


class ShownTable(NamedTuple):
    rows: Sequence[DispatchRow]


Block: TypeAlias = Passage | ShownStep | TraceEvent | ShownTable


class Recording(Page):
    """Writes nothing. The streams are only for the program that is being explained."""

    def __init__(self, streams: Streams = STANDARD_STREAMS, *, full: bool = False) -> None:
        super().__init__(streams, full=full)
        self.width, self.has_colour = None, True
        self.blocks: list[Block] = []

    def keep(self, block: Block) -> None:
        """Every block passes through here, in order. Override it to stream or to limit them."""
        self.blocks.append(block)

    def write(self, *lines: str) -> None:
        self.keep(Passage(styled_runs("\n".join(lines))))

    def write_step(self, step: ShownStep) -> None:
        self.keep(step)

    def write_event(self, event: TraceEvent) -> None:
        self.keep(event)

    def write_table(self, rows: Sequence[DispatchRow]) -> None:
        self.keep(ShownTable(rows))
