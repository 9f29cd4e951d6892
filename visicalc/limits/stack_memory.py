"""A bound on the memory of a deep stack. Imports nothing of ours but `recursion`, for embedding.

A limit on invocations does not limit memory, since a frame may be of any size and hold any values.
So the process is measured now and then, and whatever it gains while the stack stays deep is
charged to the stack. A million nested invocations are promised whatever their size, so a shallower
stack is stopped only when the machine runs short. This needs /proc, so it works only on Linux.
"""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from types import FrameType

from visicalc.limits.recursion import DEFAULT_MAX_DEPTH

_DEEP_STACK = 10_000
_PROMISED_DEPTH = 1_000_000

_STACK_BYTES = 1600 * 2**20
"""Leaves room within 2 GiB for the process itself, and for the traceback that Python builds."""

_LEAST_FREE_BYTES = 512 * 2**20
_LEAST_ROOM_UNDER_CAP = 4 * 2**20
_SECONDS_BETWEEN_LOOKS = 0.01
_BYTES_BETWEEN_DEPTHS = 32 * 2**20
_FRAMES_SAMPLED = 240
_MAPPED, _RESIDENT = range(2)


class StackFull(RecursionError):
    pass


class StackGauge:
    def __init__(self, max_depth: int) -> None:
        """A limit on depth above the default brings more memory in proportion."""
        self._allowance = _STACK_BYTES * max(max_depth, DEFAULT_MAX_DEPTH) // DEFAULT_MAX_DEPTH
        self._when_shallow: int | None = None
        self._resident = self._when_last_asked = 0

    def is_full(self, is_deeper_than: Callable[[int], bool]) -> bool:
        resident = self._resident = _resident_bytes()
        if self._when_shallow is None or not is_deeper_than(_DEEP_STACK):
            self._when_shallow = resident
        elif _room_under_cap() < _LEAST_ROOM_UNDER_CAP:
            raise MemoryError  # Stop early: with no memory left, CPython can hang while it unwinds.
        if resident - self._when_shallow <= self._allowance:
            return False
        return _free_bytes() < _LEAST_FREE_BYTES or is_deeper_than(_PROMISED_DEPTH)

    def has_grown(self) -> bool:
        """Whether enough memory has been gained for the depth to be worth measuring again."""
        if self._resident > self._when_last_asked + _BYTES_BETWEEN_DEPTHS:
            self._when_last_asked = self._resident
            return True
        self._when_last_asked = min(self._when_last_asked, self._resident)
        return False


@contextmanager
def watched_stack(
    max_depth: int = DEFAULT_MAX_DEPTH,
    is_invocation: Callable[[FrameType], bool] = bool,
    *,
    limits_depth: bool = False,
) -> Iterator[None]:
    """Raises `StackFull` inside the block, from a timer, so that its code pays for no checks.

    `is_invocation` tells the frames that count from those that only help to make a call. With
    `limits_depth`, the timer also raises RecursionError soon after `max_depth` is passed. That
    serves code whose frames per invocation vary too much for Python's own limit to do it.
    """
    gauge = StackGauge(max_depth)
    is_deeper_than = partial(_is_python_deeper_than, is_invocation=is_invocation)

    def look(*_: object) -> None:
        try:
            if not isinstance(sys.exception(), (RecursionError, MemoryError)):
                if gauge.is_full(is_deeper_than):
                    raise StackFull
                if limits_depth and gauge.has_grown() and is_deeper_than(max_depth):
                    raise RecursionError
        finally:
            # A one-shot timer, since measuring a deep stack may take longer than the interval.
            # It is set even after we raise, because Python ignores an exception in a finaliser.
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
            is_ours = False  # A signal that is already pending must not set the timer again.
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            signal.signal(signal.SIGVTALRM, signal.SIG_DFL)


def _is_python_deeper_than(invocations: int, is_invocation: Callable[[FrameType], bool]) -> bool:
    """Counting every frame would take too long, so this samples the stack at even intervals."""
    try:
        sys._getframe(invocations)
        if invocations < _PROMISED_DEPTH:
            return True
        stride, passed, estimate = invocations // 4, 0, 0
        while estimate < invocations:
            frame: FrameType | None = sys._getframe(passed := passed + stride)
            for _ in range(_FRAMES_SAMPLED):
                if frame:
                    estimate += is_invocation(frame) * (stride // _FRAMES_SAMPLED + 1)
                    frame = frame.f_back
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
