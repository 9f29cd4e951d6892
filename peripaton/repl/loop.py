"""Reads entries from a terminal or a pipe until the input ends. An error does not end it."""

from __future__ import annotations

import codecs
import io
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial

from peripaton.halting import Halted
from peripaton.languages import LAMBDA, Input
from peripaton.repl.actions import Quit, perform
from peripaton.repl.attempts import failure_of
from peripaton.repl.commands import EntryReader
from peripaton.repl.entries import CONTINUATION, Cutter, Entry, InputLine, cut_block, numbered
from peripaton.repl.shell import Shell
from peripaton.repl.text_editor import run_text_editor
from translators.lambda_calculus.notation import Notation
from visicalc.diagnostics import Diagnostic, Error, LimitError
from visicalc.limits import Limits
from visicalc.source.encoding import NotText, decode_text
from visicalc.source.files import MAX_SOURCE_BYTES

BANNER = "Peripaton, where every value is a visitor. Try :help. Ctrl-D leaves."
_DROPPED = "the entry is dropped; Ctrl-D again leaves"
_INTERRUPTED = 130


def run_repl(limits: Limits, first: Input | None = None, notation: Notation | None = None) -> int:
    """Gives the exit status, which errors in entries do not affect.

    `first` is loaded before any entry is read. With a `notation`, entries are lambda terms.
    """
    shell = Shell(limits, interactive=bool(sys.stdin) and sys.stdin.isatty())
    shell.text_editor = partial(run_text_editor, interactive=shell.interactive)
    if notation is not None:
        shell.language, shell.notation = LAMBDA, notation
    loop = _Loop(shell)
    if shell.interactive:
        print(BANNER, file=shell.streams.stderr)
    with suppress(Quit):
        if first:
            loop.attempt(lambda: shell.load(first))
        if shell.interactive and sys.stdout.isatty() and os.environ.get("TERM") != "dumb":
            loop.read_with_editor()
        elif sys.stdin:
            loop.read_lines()
    # The caller of a script must learn that one of its entries did not finish.
    return _INTERRUPTED if loop.was_interrupted and not shell.interactive else 0


class _Loop:
    def __init__(self, shell: Shell) -> None:
        self.shell = shell
        self.was_interrupted = False
        self._name = "<repl>" if shell.interactive else "<stdin>"
        self._lines_read = 0

    def read_with_editor(self) -> None:
        if isinstance(sys.stdin, io.TextIOWrapper):
            sys.stdin.reconfigure(encoding="utf-8", errors="surrogateescape")
        from peripaton.repl.editor import Editor, EntryDropped

        editor = Editor(self.shell)
        while True:
            try:
                lines = self._lines(editor.read().encode("utf-8", "surrogateescape"))
                reader = EntryReader(self.shell.language)
                self._perform(cut_block(lines, self._name, reader) if lines else ())
            except EntryDropped:
                self.shell.note(_DROPPED)
            except KeyboardInterrupt:
                pass
            except EOFError:
                return

    def read_lines(self) -> None:
        shell, screen = self.shell, self.shell.streams.stderr
        cutter = Cutter(self._name, EntryReader(shell.language))
        while True:
            try:
                if shell.interactive:
                    prompt = CONTINUATION if cutter.unfinished else shell.prompt
                    print(prompt, end="", file=screen, flush=True)
                data = _next_line()
                # On a terminal, only Ctrl-D gives a line that has no line feed.
                if shell.interactive and (data or cutter.unfinished) and data[-1:] != b"\n":
                    cutter.start_afresh()
                    print(file=screen)
                    shell.note(_DROPPED)
                elif data:
                    self._perform(cutter.feed(self._lines(data)))
                else:
                    break
            except KeyboardInterrupt:
                if not shell.interactive:
                    raise
                cutter.start_afresh()
                print(file=screen)
        if shell.interactive:
            print(file=screen)
        self._perform(cutter.finish())
        self.shell.report_waiting()

    def attempt(self, action: Callable[[], object]) -> bool:
        """Runs `action`, and reports any failure. Gives False if Ctrl-C stopped it."""
        try:
            try:
                failure = failure_of(action)
            finally:
                self.shell.streams.stdout.flush()
        except KeyboardInterrupt:
            self.was_interrupted = True
            print("\n" * self.shell.interactive + "interrupted", file=self.shell.streams.stderr)
            return False
        if failure:
            self.shell.report(failure)
        if isinstance(failure, Halted):
            self.shell.note_halt(failure.exit_status)
        return True

    def _perform(self, entries: Iterable[Entry]) -> None:
        """At the prompt, Ctrl-C also drops the rest of what was pasted."""
        for entry in entries:
            went_on = self.attempt(partial(perform, self.shell, entry))
            if self.shell.interactive and not went_on:
                break
        if self.shell.interactive:
            self.shell.report_waiting()

    def _lines(self, data: bytes) -> list[InputLine]:
        first = self._lines_read + 1
        try:
            lines = numbered(decode_text(data).removesuffix("\n"), first)
        except NotText as fault:
            self._lines_read += data.rstrip(b"\n").count(b"\n") + 1
            column = len((fault.before or "").rpartition("\n")[2]) + 1
            line = first + (fault.before or "").count("\n")
            self.shell.report(
                Error(Diagnostic(fault.message, f"{self._name}:{line}:{column}", fault.hint))
            )
            return []
        self._lines_read += len(lines)
        return lines


def _next_line() -> bytes:
    """Reads only one line, so that a program's own `readLine` gets the next."""
    stream = sys.stdin.buffer
    data = stream.readline(MAX_SOURCE_BYTES + 1)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data += stream.read(MAX_SOURCE_BYTES)  # In UTF-16 a byte 10 need not end a line.
    if len(data) > MAX_SOURCE_BYTES:
        raise LimitError(Diagnostic("a line is longer than the size limit of 32 MiB", "<stdin>"))
    return data
