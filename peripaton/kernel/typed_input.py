"""A program's standard input in a notebook, where the front end asks the user for each line."""

from __future__ import annotations

import io
from collections.abc import Callable

END_OF_INPUT = ":eof"
"""Stands for Ctrl-D, which a notebook's input box cannot send."""


class TypedInput(io.StringIO):
    def __init__(self) -> None:
        super().__init__()
        self.ask: Callable[[str], str] | None = None
        """Shows a prompt, and gives the answer. None if the front end has nobody to ask."""

    def readline(self, size: int | None = -1, /) -> str:  # type: ignore[override]
        return self._line("")

    def read(self, size: int | None = -1, /) -> str:
        return "".join(iter(lambda: self._line(f"({END_OF_INPUT} ends the input) "), ""))

    def _line(self, prompt: str) -> str:
        if self.ask is None:
            # An empty input would let a notebook that is run in batch give wrong results.
            raise OSError(0, "this front end cannot ask for input")
        try:
            line = self.ask(prompt)
        except EOFError:
            return ""
        return "" if line == END_OF_INPUT else line + "\n"
