"""Reads the user's call stack off Python's, after a failure.

A frame of generated code has `_lines` and `_sites` among its globals, which say what construct
each line stands for. A tail call has no frame of its own, but the loop that makes it holds it
in a local named `_call`.
"""

from __future__ import annotations

from collections.abc import Iterator
from types import FrameType
from typing import Any, NamedTuple


class Stop(NamedTuple):
    """Where a program stopped. A place is a `Span`, or in a standalone module its text."""

    place: Any
    kind: str
    operands: list[Any]
    """The values that the failed construct worked on."""
    calls: list[Any]
    """The places of the invocations that were waiting, innermost first."""


def find_stop(error: BaseException, *, with_operands: bool = True) -> Stop:
    frames = frames_of(error)
    call = None
    for frame in frames:
        if site := site_of(frame):
            place, kind, operands = site
            outer = [each[0] for each in map(site_of, frames) if each]
            if call is None:
                texts = operands if with_operands else ()
                values = [eval(text, frame.f_globals, frame.f_locals) for text in texts]
                return Stop(place, kind, values, outer)
            if call[3] is None or call[3] is site:
                return Stop(place, "call", list(call[:3]), outer)
            return Stop(call[3][0], "call", list(call[:3]), [place, *outer])
        if call is None and "_call" in frame.f_code.co_varnames:
            call = frame.f_locals.get("_call")
    if call is None:
        return Stop(None, "unknown", [], [])
    return Stop(call[3] and call[3][0], "call", list(call[:3]), [])


def frames_of(error: BaseException) -> Iterator[FrameType]:
    """The frames that were active when `error` was raised, innermost first."""
    entry = error.__traceback__
    while entry and entry.tb_next:
        entry = entry.tb_next
    frame = entry.tb_frame if entry else None
    while frame:
        yield frame
        frame = frame.f_back


def site_of(frame: FrameType) -> tuple[Any, str, tuple[str, ...]] | None:
    names = frame.f_globals
    if "_sites" in names and (index := names.get("_lines", {}).get(frame.f_lineno)) is not None:
        site: tuple[Any, str, tuple[str, ...]] = names["_sites"][index]
        return site
    return None
