"""Streams that hand a program's output to the page as it is written, up to a limit."""

from __future__ import annotations

import io
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from peripaton.capped_output import ForwardingStream, OutputCap
from peripaton.capped_output import TooMuchOutput as TooMuchOutput
from peripaton.runtime.streams import Streams

Emit: TypeAlias = Callable[[str, str], object]
"""Takes "stdout" or "stderr", and some text."""

MOST_CHARACTERS, MOST_LINES = 500_000, 10_000


def limited_streams(emit: Emit) -> Streams:
    """Standard input is empty. The two outputs share one limit."""
    hint = "the command line has no such limit"
    cap = OutputCap(MOST_LINES, MOST_CHARACTERS, host="playground", hint=hint)

    def stream(name: str) -> ForwardingStream:
        return ForwardingStream(partial(cap.spend, emit=partial(emit, name)))

    return Streams(io.StringIO(), stream("stdout"), stream("stderr"))
