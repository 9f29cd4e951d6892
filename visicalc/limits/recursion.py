"""Room for deep recursion. Imports nothing of ours, so generated modules can embed it.

Calls from Python to Python use no C stack, so they can nest as deep as memory allows. That holds
only while no C function is in the chain. Code that recurses over a user's program or value must
therefore not do so through a generator, `map`, `f(*args)`, `==`, `repr` or `__call__`. Loops and
list comprehensions are safe.

`sys.setrecursionlimit` acts on every thread. On Python 3.11 the limit also guards each thread's C
stack, so raising it lets another thread overflow that stack, and lowering it aborts the process
if another thread is deep. CPython counts the calls that remain for each thread separately, so we
raise the calling thread's count alone, through ctypes.
"""

from __future__ import annotations

import sys
from _thread import _local, allocate_lock, get_ident
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

DEFAULT_MAX_DEPTH = 2_000_000

_MOST_EXTRA_FRAMES = 2**29
"""Python 3.11's compiler multiplies a thread's depth by three, which must fit in a C `int`."""

_INTS_SEARCHED = 24
"""How far into a `PyThreadState` to look for the count. The structure is much longer."""


@contextmanager
def deep_recursion(frames: int = DEFAULT_MAX_DEPTH) -> Iterator[None]:
    """Lets this thread nest `frames` more Python calls than usual inside the block.

    Nested blocks do not add up: the largest request holds.
    """
    room, block = _choose_room(), object()
    try:
        if room:
            room.requests[block] = min(frames, _MOST_EXTRA_FRAMES)
            room.resize()
        yield
    except RecursionError:
        if not room:
            from warnings import warn

            reason = "without ctypes, Python 3.11 cannot recurse deeply while other threads run"
            warn(reason, RuntimeWarning, stacklevel=3)
        raise
    except SystemError as error:
        # Python 3.11 fails to raise MemoryError when it has no room for another frame.
        if "without" not in str(error):
            raise
        raise MemoryError from None
    finally:
        if room:
            try:
                room.requests.pop(block, None)
                room.resize()
            except BaseException:  # Ctrl-C here must not leave the C stack unguarded.
                room.requests.pop(block, None)
                room.resize()
                raise


def own_the_process() -> None:
    """Declares that the process is ours, and not a host's that may start a thread at any time.

    While it has one thread, the process-wide limit is then used, which saves importing ctypes.
    """
    _PROCESS_ROOM.is_ours = True


class _ThreadRoom:
    """Extra frames for one thread, added to CPython's count of the calls that remain to it."""

    def __init__(self, remaining: Any) -> None:
        self.requests: dict[object, int] = {}
        self._remaining = remaining
        self._extra = 0

    def resize(self) -> None:
        # A block in a generator can end on another thread, when this one's count is freed memory.
        if getattr(_THIS_THREAD, "room", None) is self:
            extra = max(self.requests.values()) if self.requests else 0
            self._remaining.value += extra - self._extra
            self._extra = extra


class _ProcessRoom:
    """Extra frames for every thread, added to the recursion limit."""

    def __init__(self) -> None:
        self.requests: dict[object, int] = {}
        self.is_ours = False
        self._usual_limit: int | None = None
        self._lock = allocate_lock()

    def resize(self) -> None:
        with self._lock:
            usual = self._usual_limit = self._usual_limit or sys.getrecursionlimit()
            if extra := max(self.requests.copy().values(), default=0):
                # Never lowered while it is in use: another thread may be deep in its calls.
                wanted = min(usual + extra, 2**31 - 1)
                sys.setrecursionlimit(max(wanted, sys.getrecursionlimit()))
            elif not _is_another_thread_deeper_than(usual):  # If one is, a later block restores it.
                sys.setrecursionlimit(usual)
                self._usual_limit = None


_THIS_THREAD = _local()
_PROCESS_ROOM = _ProcessRoom()


def _choose_room() -> _ThreadRoom | _ProcessRoom | None:
    """The way to make room that endangers no other thread, if there is one."""
    room: _ThreadRoom | None = getattr(_THIS_THREAD, "room", None)
    if room:
        return room
    if _PROCESS_ROOM.is_ours and _is_only_thread():
        return _PROCESS_ROOM
    if not hasattr(_THIS_THREAD, "room"):
        remaining = _find_remaining_calls()
        room = _THIS_THREAD.room = None if remaining is None else _ThreadRoom(remaining)
    # From Python 3.12 on, the C stack has a guard of its own.
    is_limit_safe = sys.version_info >= (3, 12) or _is_only_thread()
    return room or (_PROCESS_ROOM if is_limit_safe else None)


def _find_remaining_calls() -> Any:
    """This thread's count of remaining calls, as a `ctypes.c_int`. None if it cannot be found.

    The layout of `PyThreadState` is private, so no offset is assumed. The count is the only
    `int` in it that falls by one with each nested call and is followed by the recursion limit.
    """
    if sys.implementation.name != "cpython":
        return None
    try:
        import ctypes

        # A prototype of our own, since the host shares the functions of `ctypes.pythonapi`.
        get_state = ctypes.PYFUNCTYPE(ctypes.c_void_p)(("PyThreadState_Get", ctypes.pythonapi))
        address = get_state()
        state = (ctypes.c_int * _INTS_SEARCHED).from_address(address)
    except RecursionError:
        raise  # The caller is at the limit already, which says nothing about ctypes.
    except Exception:  # ctypes is optional, and an audit hook may forbid it with any exception.
        return None
    samples = [_call_nested(depth, lambda: state[:]) for depth in range(3)]
    found = [
        index
        for index in range(_INTS_SEARCHED - 1)
        if all(
            sample[index : index + 2] == [samples[0][index] - depth, sys.getrecursionlimit()]
            for depth, sample in enumerate(samples)
        )
    ]
    if len(found) != 1:
        return None
    return ctypes.c_int.from_address(address + found[0] * ctypes.sizeof(ctypes.c_int))


def _call_nested(depth: int, action: Callable[[], Any]) -> Any:
    return _call_nested(depth - 1, action) if depth else action()


def _is_only_thread() -> bool:
    return len(sys._current_frames()) == 1


def _is_another_thread_deeper_than(limit: int) -> bool:
    """Counts each frame twice, since on Python 3.11 a C function between two counts as a call."""
    innermost = sys._current_frames()
    innermost.pop(get_ident(), None)
    for frame in innermost.values():
        depth, caller = 0, frame.f_back
        while caller and depth <= limit:
            depth, caller = depth + 2, caller.f_back
        if depth > limit:
            return True
    return False
