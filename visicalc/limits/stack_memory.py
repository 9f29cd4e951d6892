"""A bound on the memory of a deep stack. Imports nothing of ours but `recursion`, for embedding.

A count of invocations bounds no memory, since a frame may be of any size and hold any values. So
the process is measured now and then, and what it gains while the stack stays deep is put down to
the stack. A million nested invocations are promised whatever their size, so a shallower stack is
stopped only when the machine runs short. Only Linux tells us the sizes, so only it has this.
"""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from visicalc.limits.recursion import DEFAULT_MAX_DEPTH

_DEEP_STACK = 10_000
_PROMISED_DEPTH = 1_000_000

_STACK_BYTES = 1600 * 2**20
"""Leaves room within 2 GiB for the process itself, and for the traceback that Python builds."""

_LEAST_FREE_BYTES = 512 * 2**20
_LEAST_ROOM_UNDER_CAP = 4 * 2**20
_SECONDS_BETWEEN_LOOKS = 0.01
_FRAMES_SAMPLED = 1000
_MAPPED, _RESIDENT = range(2)


class StackFull(RecursionError):
    pass


class StackGauge:
    def __init__(self, max_depth: int) -> None:
        """A limit on depth above the default brings more memory in proportion."""
        self._allowance = _STACK_BYTES * max(max_depth, DEFAULT_MAX_DEPTH) // DEFAULT_MAX_DEPTH
        self._when_shallow: int | None = None

    def is_full(self, is_deeper_than: Callable[[int], bool]) -> bool:
        resident = _resident_bytes()
        if self._when_shallow is None or not is_deeper_than(_DEEP_STACK):
            self._when_shallow = resident
        elif _room_under_cap() < _LEAST_ROOM_UNDER_CAP:
            raise MemoryError  # With no room at all, CPython may try for ever to leave a handler.
        if resident - self._when_shallow <= self._allowance:
            return False
        return _free_bytes() < _LEAST_FREE_BYTES or is_deeper_than(_PROMISED_DEPTH)


@contextmanager
def watched_stack(max_depth: int = DEFAULT_MAX_DEPTH) -> Iterator[None]:
    """Raises `StackFull` inside the block, from a timer, so that its code pays for no checks."""
    gauge = StackGauge(max_depth)

    def look(*_: object) -> None:
        try:
            is_stopping = isinstance(sys.exception(), (RecursionError, MemoryError))
            if not is_stopping and gauge.is_full(_is_python_deeper_than):
                raise StackFull
        finally:
            # Set anew each time, since a look down a deep stack may take longer than the pause.
            # Even after a stop: Python drops what is raised while a finaliser runs.
            if is_ours:
                signal.setitimer(signal.ITIMER_VIRTUAL, _SECONDS_BETWEEN_LOOKS)

    try:
        is_ours = sys.platform == "linux" and signal.getsignal(signal.SIGVTALRM) is signal.SIG_DFL
        if is_ours:
            signal.signal(signal.SIGVTALRM, look)
    except ValueError:  # Only the main thread takes signals.
        is_ours = False
    try:
        if is_ours:
            signal.setitimer(signal.ITIMER_VIRTUAL, _SECONDS_BETWEEN_LOOKS)
        yield
    finally:
        if is_ours:
            is_ours = False  # A look that is already due must not set the timer again.
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            signal.signal(signal.SIGVTALRM, signal.SIG_DFL)


def _is_python_deeper_than(invocations: int) -> bool:
    """An invocation takes a second frame if a loop makes it, which holds it in `_call`."""
    try:
        sys._getframe(invocations)
        if invocations >= _PROMISED_DEPTH:
            codes = [sys._getframe(up).f_code for up in range(_FRAMES_SAMPLED)]
            loops = min(sum("_call" in code.co_varnames for code in codes), _FRAMES_SAMPLED // 2)
            sys._getframe(invocations * _FRAMES_SAMPLED // (_FRAMES_SAMPLED - loops))
    except ValueError:
        return False
    return True


def _free_bytes() -> int:
    try:
        with open("/proc/meminfo", "rb") as lines:
            kibibytes = {name: int(size) for name, size, *_ in map(bytes.split, lines)}
        return (kibibytes[b"MemAvailable:"] + kibibytes[b"SwapFree:"]) * 1024
    except (OSError, KeyError):
        return sys.maxsize


def _room_under_cap() -> int:
    """What `ulimit -v` still allows."""
    if sys.platform != "linux":
        return sys.maxsize
    from resource import RLIM_INFINITY, RLIMIT_AS, getrlimit

    cap, _ = getrlimit(RLIMIT_AS)
    return sys.maxsize if cap == RLIM_INFINITY else cap - _process_bytes(_MAPPED)


def _resident_bytes() -> int:
    return _process_bytes(_RESIDENT)


def _process_bytes(column: int) -> int:
    try:
        with open("/proc/self/statm", "rb", buffering=0) as sizes:
            return int(sizes.read(200).split()[column]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return 0
