"""Reads entries, from a terminal or a pipe, until the input ends. No failure ends it sooner."""

from __future__ import annotations

import codecs
import io
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial

from peripaton.halting import Halted
from peripaton.languages import (
    Input,
)
from peripaton.repl.actions import Quit, perform
from peripaton.repl.commands import read_entry
from peripaton.repl.entries import (
    CONTINUATION,
    PROMPT,
    Cutter,
    Entry,
    InputLine,
    cut_block,
    numbered,
)
from peripaton.repl.shell import Shell
from visicalc.diagnostics import Diagnostic, Error, LimitError
from visicalc.diagnostics.wording import clip
from visicalc.limits import Limits, out_of_memory
from visicalc.source.encoding import NotText, decode_text
from visicalc.source.files import MAX_SOURCE_BYTES

BANNER = "Peripaton, where every value is a visitor. Try :help. Ctrl-D leaves."
_INTERRUPTED = 130


def run_repl(limits: Limits, first: Input | None = None) -> int:
    """Gives the exit status, which errors in entries do not affect."""
    loop = _Loop(Shell(limits, interactive=bool(sys.stdin) and sys.stdin.isatty()))
    if loop.shell.interactive:
        print(BANNER, file=sys.stderr)
    with suppress(Quit):
        if first:
            loop.attempt(lambda: loop.shell.load(first))
        if loop.shell.interactive and sys.stdout.isatty() and os.environ.get("TERM") != "dumb":
            loop.read_with_editor()
        elif sys.stdin:
            loop.read_lines()
    # A script that was interrupted has not done all that it was to do.
    return _INTERRUPTED if loop.was_interrupted and not loop.shell.interactive else 0


class _Loop:
    def __init__(self, shell: Shell) -> None:
        self.shell = shell
        self.was_interrupted = False
        self._name = "<repl>" if shell.interactive else "<stdin>"
        self._lines_read = 0

    def read_with_editor(self) -> None:
        if isinstance(sys.stdin, io.TextIOWrapper):
            sys.stdin.reconfigure(encoding="utf-8", errors="surrogateescape")
        from peripaton.repl.editor import Editor

        editor = Editor(self.shell)
        while True:
            try:
                lines = self._lines(editor.read().encode("utf-8", "surrogateescape"))
                self._perform(cut_block(lines, self._name, read_entry) if lines else ())
            except KeyboardInterrupt:
                pass
            except EOFError:
                return

    def read_lines(self) -> None:
        cutter = Cutter(self._name, read_entry)
        while True:
            try:
                if self.shell.interactive:
                    prompt = CONTINUATION if cutter.unfinished else PROMPT
                    print(prompt, end="", file=sys.stderr, flush=True)
                if not (data := _next_line()):
                    break
                self._perform(cutter.feed(self._lines(data)))
            except KeyboardInterrupt:
                if not self.shell.interactive:
                    raise
                cutter.start_afresh()
                print(file=sys.stderr)
        if self.shell.interactive:
            print(file=sys.stderr)
        self._perform(cutter.finish())
        self.shell.report_waiting()

    def attempt(self, action: Callable[[], object]) -> bool:
        """Reports whatever goes wrong. False after Ctrl-C."""
        failure: Error | None = None
        try:
            try:
                action()
            finally:
                self.shell.streams.stdout.flush()
        except Halted as halt:
            self.shell.report(halt)
            self.shell.note(
                f"the program ended with status {halt.exit_status}; the session goes on"
            )
        except Error as error:
            failure = error
        except MemoryError:
            failure = out_of_memory()
        except KeyboardInterrupt:
            self.was_interrupted = True
            print("\n" * self.shell.interactive + "interrupted", file=self.shell.streams.stderr)
            return False
        except (Quit, OSError):
            raise
        except Exception as bug:  # Not even our own fault may cost the user the session.
            failure = Error(
                Diagnostic(f"internal error: {type(bug).__name__}: {clip(str(bug), 200)}")
            )
        if failure:
            self.shell.report(failure)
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
    """No more than a line is read, so that the program's own `readLine` gets the next one."""
    stream = sys.stdin.buffer
    data = stream.readline(MAX_SOURCE_BYTES + 1)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data += stream.read(MAX_SOURCE_BYTES)  # In UTF-16 a byte 10 need not end a line.
    if len(data) > MAX_SOURCE_BYTES:
        raise LimitError(Diagnostic("a line is longer than the size limit of 32 MiB", "<stdin>"))
    return data
