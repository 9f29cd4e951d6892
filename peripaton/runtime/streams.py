"""The input and the two outputs of a running program, or of a tool that explains one."""

from __future__ import annotations

import codecs
import io
import sys
from typing import TextIO

from visicalc.source.encoding import decode_text


class Streams:
    """A stream that is not given is the process's own, whatever that is at the time of use."""

    def __init__(
        self,
        stdin: TextIO | None = None,
        stdout: TextIO | None = None,
        stderr: TextIO | None = None,
    ) -> None:
        self._stdin, self._stdout, self._stderr = stdin, stdout, stderr
        self._reader: LineReader | None = None

    @property
    def stdout(self) -> TextIO:
        return self._stdout or sys.stdout

    @property
    def stderr(self) -> TextIO:
        return self._stderr or sys.stderr

    @property
    def reader(self) -> LineReader:
        stream = self._stdin or sys.stdin
        if self._reader is None or self._reader.stream is not stream:
            self._reader = LineReader(stream)
        return self._reader


STANDARD_STREAMS = Streams()


class LineReader:
    """Reads a line at a time, so that a program can answer each before the next is typed."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.lines_given = 0
        self.decoded = io.StringIO()

    def line(self) -> str:
        if not (line := self.decoded.readline()):
            data = self._bytes("readline")
            if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
                data += self._bytes("read")  # In UTF-16 a byte 10 need not end a line.
            self.decoded = io.StringIO(decode_text(data))
            line = self.decoded.readline()
        self.lines_given += 1
        return line

    def rest(self) -> str:
        return self.decoded.read() + decode_text(self._bytes("read"))

    def _bytes(self, how: str) -> bytes:
        data = getattr(getattr(self.stream, "buffer", self.stream), how)() if self.stream else b""
        return data.encode() if isinstance(data, str) else bytes(data)
