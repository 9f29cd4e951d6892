"""Runs a cell as the REPL runs a paste, except that the first entry that fails ends the cell."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, NoReturn

from peripaton.capped_output import ForwardingStream, OutputCap, TooMuchOutput
from peripaton.explain.page import Page
from peripaton.explain.recording import Block, Recording
from peripaton.frontend.modules import CheckedModule
from peripaton.halting import Halted
from peripaton.kernel.outputs import OutputPiece
from peripaton.kernel.rendering import WIDTH, as_html, as_text, is_plain
from peripaton.kernel.typed_input import TypedInput
from peripaton.repl.actions import perform
from peripaton.repl.attempts import failure_of
from peripaton.repl.commands import EntryReader
from peripaton.repl.entries import cut_block, numbered
from peripaton.repl.shell import Shell
from peripaton.runtime.streams import Streams
from visicalc.diagnostics import Diagnostic, Error
from visicalc.limits import Limits
from visicalc.source.encoding import normal_text

_CHARACTERS_PER_LINE = 100
"""A limit on lines allows this many characters for each."""

_KEYS = """\
Tab completes, and Shift-Tab describes the name at the cursor. A cell may hold
several entries, and ends at the first that fails. Interrupting the kernel stops
the cell, and keeps what is defined."""

_OUTPUT_HINT = "the program may never end; if it does, write to a file, or raise --max-output"


class NotebookPage(Recording):
    def __init__(self, streams: Streams, show: Callable[[Block], object], *, full: bool) -> None:
        super().__init__(streams, full=full)
        self.width = WIDTH
        self._show = show

    def keep(self, block: Block) -> None:
        self._show(block)


class NotebookShell(Shell):
    def __init__(self, limits: Limits, most_lines: int) -> None:
        self.stdin = TypedInput()
        stdout = ForwardingStream(partial(self._write, "stdout"))
        stderr = ForwardingStream(partial(self._write, "stderr"))
        super().__init__(limits, interactive=True, streams=Streams(self.stdin, stdout, stderr))
        self.text_editor = _refuse_to_edit
        self.keys = _KEYS
        self._most_lines = most_lines
        self._is_showing_value = False
        self.send_output_to(lambda piece: None)

    def send_output_to(self, output: Callable[[OutputPiece], object]) -> None:
        """Starts the count towards the limit on output afresh."""
        lines, self._output = self._most_lines, output
        characters = lines * _CHARACTERS_PER_LINE
        self._cap = OutputCap(lines, characters, host="notebook", hint=_OUTPUT_HINT)

    def run_cell(self, text: str, name: str) -> Error | None:
        """Gives the error that ended the cell, if any. Raises `Quit` and `KeyboardInterrupt`."""
        try:
            failure = failure_of(partial(self._run_entries, text, name))
            self.report_waiting()
        except TooMuchOutput as excess:
            return excess.as_error()
        except OSError as error:  # The REPL ends at these, since its own streams may be broken.
            return Error(Diagnostic((error.strerror or str(error)).lower(), error.filename))
        return failure

    def _run_entries(self, text: str, name: str) -> None:
        self.previous_terms = None  # No cell continues the term that another ended with.
        lines = numbered(normal_text(text), origin=name)
        try:
            for entry in cut_block(lines, name, EntryReader(self.language)):
                perform(self, entry)
                self._output(OutputPiece("end of entry"))
        except Halted as halt:
            if halt.exit_status:
                raise
            self.report(halt)
            self.note_halt(halt.exit_status)

    def page(self, *, full: bool = False) -> Page:
        return NotebookPage(self.streams, self._display, full=full)

    def show(self, value: Any, origin: CheckedModule) -> None:
        try:
            self._is_showing_value = True
            super().show(value, origin)
        finally:
            self._is_showing_value = False

    def _write(self, stream: Literal["stdout", "stderr"], text: str) -> None:
        self._cap.spend(text, lambda kept: self._output(OutputPiece(stream, kept)))

    def _display(self, block: Block) -> None:
        kind: Literal["execute_result", "display_data"]
        kind, text = "execute_result" if self._is_showing_value else "display_data", as_text(block)

        def add(kept: str) -> None:
            if kept == text:
                self._output(OutputPiece(kind, text, as_html(block), not is_plain(block)))
            else:  # HTML cannot be cut short, so the part that fits goes as text.
                self._output(OutputPiece("stdout", kept))

        self._cap.spend(text, add)


def _refuse_to_edit(path: str, line: int | None) -> NoReturn:
    hint = "change a cell and run it again; or open a file in Jupyter, and then enter `:reload`"
    raise Error(Diagnostic("a notebook starts no text editor", None, hint))
