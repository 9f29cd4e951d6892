"""Room for deep recursion. Imports nothing of ours, so generated modules can embed it.

Calls from Python to Python use no C stack, so they go as deep as the recursion limit allows.
That holds only while no C function stands in the chain. Code that recurses over a user's
program or value must therefore not do so through a generator, `map`, `f(*args)`, `==`, `repr`
or `__call__`. Loops and list comprehensions are safe.
"""

from __future__ import annotations

import sys
from _thread import allocate_lock
from collections.abc import Iterator
from contextlib import contextmanager

DEFAULT_MAX_DEPTH = 2_000_000


class _Borrowers:
    """The recursion limit is process-wide: the first to come saves it, the last restores it."""

    lock = allocate_lock()
    count = 0
    saved_limit = 0


@contextmanager
def deep_recursion(frames: int = DEFAULT_MAX_DEPTH) -> Iterator[None]:
    """Lets the block nest `frames` more Python calls than usual."""
    with _Borrowers.lock:
        if _Borrowers.count == 0:
            _Borrowers.saved_limit = sys.getrecursionlimit()
        _Borrowers.count += 1
    try:
        with _Borrowers.lock:
            wanted = min(_Borrowers.saved_limit + frames, 2**31 - 1)
            # Never lowered while it is borrowed: another thread may be deep in its calls.
            sys.setrecursionlimit(max(wanted, sys.getrecursionlimit()))
        yield
    except SystemError as error:
        # Python 3.11 forgets to raise MemoryError when it has no room for another frame.
        if "without" not in str(error):
            raise
        raise MemoryError from None
    finally:
        with _Borrowers.lock:
            _Borrowers.count -= 1
            if _Borrowers.count == 0:
                sys.setrecursionlimit(_Borrowers.saved_limit)
