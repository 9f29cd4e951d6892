"""Settings of Python's cycle collector, for work that makes many objects and few cycles."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_garbage_rarely() -> None:
    """Syntax trees and values have almost no cycles, so frequent collections only cost time."""
    gc.set_threshold(200_000, 50, 100)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Context manager: for a task in which collections would free next to nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
