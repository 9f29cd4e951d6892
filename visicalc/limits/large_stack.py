"""Room for recursion in C, such as Python 3.11's conversion of a deep syntax tree to objects."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from visicalc.limits.recursion import deep_recursion

T = TypeVar("T")

_STACK_BYTES = 255 * 2**20
"""Windows refuses 256 MiB or more. Only the part that is used takes memory."""

_FRAMES = 100_000
"""Few enough that CPython's recursive C functions raise RecursionError before the stack is full."""

_STARTING = threading.Lock()


def on_large_stack(action: Callable[[], T]) -> T:
    """Calls `action` on a thread with a large C stack. MemoryError if there is no room for one."""
    outcome: Future[T] = Future()

    def work() -> None:
        try:
            with deep_recursion(_FRAMES):
                outcome.set_result(action())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=work, daemon=True)
    # The stack size is a setting of the whole process, so it is changed only for the start.
    with _STARTING:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            thread.start()
        except RuntimeError:
            raise MemoryError from None
        finally:
            threading.stack_size(usual)
    thread.join()
    return outcome.result()
