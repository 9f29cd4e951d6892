"""Shows a call stack in a few lines.

A call may be of any type: it is a `Span` in our engines, and a string in the standalone modules
that embed this one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from visicalc.diagnostics.wording import counted, terminal_safe

_LONGEST_CYCLE = 8
_MOST_STACK_LINES = 20


def stack_lines(calls: Sequence[Any], describe: Callable[[Any], str]) -> list[str]:
    """A line for each call. Recursion is summarised, and the middle of a long stack is left out."""
    entries = list(_folded(calls))
    if (excess := len(entries) - _MOST_STACK_LINES) > 0:
        half = _MOST_STACK_LINES // 2
        entries[half:-half] = [f"... {counted(excess, 'more line')} ..."]
    return [
        f"called from {terminal_safe(describe(calls[entry]))}" if isinstance(entry, int) else entry
        for entry in entries
    ]


def _folded(calls: Sequence[object]) -> Iterator[int | str]:
    """The index of each call to show. A repeating cycle is shown once, then a line counts it."""
    index = 0
    while index < len(calls):
        length, turns = _cycle_at(calls, index)
        yield from range(index, index + length)
        if turns > 1:
            what = "the call above" if length == 1 else f"the {length} calls above"
            yield f"... {what}, {counted(turns - 1, 'more time')}"
        index += length * turns


def _cycle_at(calls: Sequence[object], start: int) -> tuple[int, int]:
    """The shortest cycle from `start` that repeats at least three times: its length and count."""
    for length in range(1, _LONGEST_CYCLE + 1):
        end = start + length
        while end < len(calls) and calls[end] == calls[end - length]:
            end += 1
        if (turns := (end - start) // length) >= 3:
            return length, turns
    return 1, 1
