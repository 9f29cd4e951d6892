"""A bound on the memory of a deep stack. Imports nothing of ours but `recursion`, for embedding.

A count of invocations bounds no memory, since a frame may be of any size and hold any values. So
the process is measured now and then, and what it gains while the stack stays deep is put down to
the stack. Only Linux tells us its size; elsewhere there is no bound.
"""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from visicalc.recursion import DEFAULT_MAX_DEPTH

DEEP_STACK = 10_000

_STACK_BYTES = 1600 * 2**20
"""Leaves room within 2 GiB for the process itself, and for the traceback that Python builds."""

_SECONDS_BETWEEN_LOOKS = 0.01


class StackFull(RecursionError):
    pass


class StackGauge:
    def __init__(self, max_depth: int) -> None:
        """A limit on depth above the default brings more memory in proportion."""
        self._allowance = _STACK_BYTES * max(max_depth, DEFAULT_MAX_DEPTH) // DEFAULT_MAX_DEPTH
        self._when_shallow: int | None = None

    def is_full(self, *, is_deep: bool) -> bool:
        resident = _resident_bytes()
        if self._when_shallow is None or not is_deep:
            self._when_shallow = resident
        return resident - self._when_shallow > self._allowance


@contextmanager
def watched_stack(max_depth: int = DEFAULT_MAX_DEPTH) -> Iterator[None]:
    """Raises `StackFull` inside the block, from a timer, so that its code pays for no checks."""
    gauge = StackGauge(max_depth)

    def look(*_: object) -> None:
        if gauge.is_full(is_deep=_is_python_deep()):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            raise StackFull

    try:
        is_ours = sys.platform == "linux" and signal.getsignal(signal.SIGVTALRM) is signal.SIG_DFL
        if is_ours:
            signal.signal(signal.SIGVTALRM, look)
    except ValueError:  # Only the main thread takes signals.
        is_ours = False
    try:
        if is_ours:
            signal.setitimer(signal.ITIMER_VIRTUAL, _SECONDS_BETWEEN_LOOKS, _SECONDS_BETWEEN_LOOKS)
        yield
    finally:
        if is_ours:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            signal.signal(signal.SIGVTALRM, signal.SIG_DFL)


def _is_python_deep() -> bool:
    try:
        sys._getframe(DEEP_STACK)
    except ValueError:
        return False
    return True


def _resident_bytes() -> int:
    try:
        with open("/proc/self/statm", "rb", buffering=0) as sizes:
            return int(sizes.read(200).split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return 0
