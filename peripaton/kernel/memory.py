"""Stops a cell that fills the memory, before the system kills the kernel and the session with it.

A loop of tail calls can build a value for ever, and no limit on depth or output sees that.
"""

from __future__ import annotations

from _thread import interrupt_main
from contextlib import AbstractContextManager

import psutil

from peripaton.kernel.outputs import repeating
from visicalc.diagnostics import Diagnostic, LimitError

_MEBIBYTE = 2**20
_SECONDS_BETWEEN_LOOKS = 0.02
_LEAST_AVAILABLE = 256 * _MEBIBYTE
_ALWAYS_ALLOWED = 32 * _MEBIBYTE
"""What any cell may add, so that a session that is already at the limit can still be used."""


class MemoryWatch:
    """Watches one cell, and interrupts it as the user would."""

    def __init__(self, most_mebibytes: int) -> None:
        self._most_mebibytes = most_mebibytes
        self._process = psutil.Process()
        self._at_start = self._process.memory_info().rss
        self.error: LimitError | None = None
        """Why the cell was interrupted, if it was this that did so."""

    def watching(self) -> AbstractContextManager[None]:
        return repeating(self._look, _SECONDS_BETWEEN_LOOKS)

    def _look(self) -> None:
        resident = self._process.memory_info().rss
        if self.error or resident < self._at_start + _ALWAYS_ALLOWED:
            return
        if resident > self._most_mebibytes * _MEBIBYTE:
            message = f"reached the notebook's limit on memory, {self._most_mebibytes:,} MiB"
            hint = "the program may never end; if it does, raise --max-memory"
            self._stop(Diagnostic(message, None, hint))
        elif psutil.virtual_memory().available < _LEAST_AVAILABLE:
            self._stop(Diagnostic("the machine is running out of memory"))

    def _stop(self, why: Diagnostic) -> None:
        self.error = LimitError(why)
        interrupt_main()
