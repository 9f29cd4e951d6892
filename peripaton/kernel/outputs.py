"""A cell's output on its way to the front end: in order, in batches, and soon after it is written.

A message for each `print` would swamp the front end, and waiting for the next write would hold
back what a program prints before a long computation. So the cell only adds to a queue, and a
thread sends what has gathered. An interrupt then cannot cut a message in two, either.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from threading import Event, Lock, Thread
from typing import Any, Literal, NamedTuple, TypeAlias

Publish: TypeAlias = Callable[[str, dict[str, Any]], object]
"""Takes the type and the content of a Jupyter message."""

_SECONDS_BETWEEN_BATCHES = 0.1
_SPARE_MESSAGES = 500
"""How many messages a cell may send besides one for each batch.

Output that keeps changing its kind cannot be batched, and ZeroMQ drops messages once 1,000 are
waiting. Past this number, a mixed batch is therefore sent as text on standard output.
"""


class OutputPiece(NamedTuple):
    kind: Literal["stdout", "stderr", "display_data", "execute_result", "end of entry"]
    text: str = ""
    html: str = ""
    needs_html: bool = False
    """A batch is sent with its HTML only if some piece of it needs that."""


class Outbox:
    def __init__(self, publish: Publish) -> None:
        self._publish = publish
        self._queue: deque[OutputPiece] = deque()
        self._sending = Lock()
        self._spare_messages = _SPARE_MESSAGES

    def add(self, piece: OutputPiece) -> None:
        self._queue.append(piece)

    def send(self) -> None:
        """Sends all that has been added. Neighbouring pieces of one kind make one message."""
        with self._sending:
            pieces = [self._queue.popleft() for _ in range(len(self._queue))]
            groups = groupby(pieces, lambda piece: piece.kind)
            runs = [list(alike) for kind, alike in groups if kind != "end of entry"]
            if len(runs) > 1 + self._spare_messages:
                rest = [piece.text for run in runs[self._spare_messages :] for piece in run]
                runs[self._spare_messages :] = [[OutputPiece("stdout", "".join(rest))]]
            self._spare_messages -= len(runs[1:])
            for run in runs:
                if (kind := run[0].kind) in ("stdout", "stderr"):
                    text = "".join([piece.text for piece in run])
                    self._publish("stream", {"name": kind, "text": text})
                else:
                    self._publish(kind, {"data": _mime_bundle(run), "metadata": {}})

    @contextmanager
    def streaming(self) -> Iterator[None]:
        """Context manager: sends at intervals during the block, and the rest at its end."""
        try:
            with repeating(self.send, _SECONDS_BETWEEN_BATCHES):
                yield
        finally:
            self.send()


@contextmanager
def repeating(action: Callable[[], object], seconds: float) -> Iterator[None]:
    """Context manager: another thread calls `action` at intervals until the block ends."""
    has_ended = Event()

    def repeat() -> None:
        while not has_ended.wait(seconds):
            action()

    thread = Thread(target=repeat, daemon=True)
    try:
        thread.start()
        yield
    finally:
        has_ended.set()
        if thread.is_alive():
            thread.join()


def _mime_bundle(pieces: Sequence[OutputPiece]) -> dict[str, str]:
    bundle = {"text/plain": "".join([piece.text for piece in pieces]).removesuffix("\n")}
    if any(piece.needs_html for piece in pieces):
        bundle["text/html"] = "".join([piece.html for piece in pieces])
    return bundle
