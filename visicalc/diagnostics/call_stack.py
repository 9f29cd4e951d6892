"""A call stack in a few lines. Generated modules embed this, so a call may be of any type."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from visicalc.diagnostics.wording import counted

_LONGEST_CYCLE = 8
_MOST_STACK_LINES = 20


def stack_lines(calls: Sequence[Any], describe: Callable[[Any], str]) -> list[str]:
    entries = list(_folded(calls))
    if (excess := len(entries) - _MOST_STACK_LINES) > 0:
        half = _MOST_STACK_LINES // 2
        entries[half:-half] = [f"... {counted(excess, 'more line')} ..."]
    return [f"called from {describe(calls[e])}" if isinstance(e, int) else e for e in entries]


def _folded(calls: Sequence[object]) -> Iterator[int | str]:
    """The index of each call, with each run of a repeated cycle as one turn and a count."""
    index = 0
    while index < len(calls):
        length, turns = _cycle_at(calls, index)
        yield from range(index, index + length)
        if turns > 1:
            what = "the call above" if length == 1 else f"the {length} calls above"
            yield f"... {what}, {counted(turns - 1, 'more time')}"
        index += length * turns


def _cycle_at(calls: Sequence[object], start: int) -> tuple[int, int]:
    """The length of the shortest cycle that turns three times or more here, and its turns."""
    for length in range(1, _LONGEST_CYCLE + 1):
        end = start + length
        while end < len(calls) and calls[end] == calls[end - length]:
            end += 1
        if (turns := (end - start) // length) >= 3:
            return length, turns
    return 1, 1
