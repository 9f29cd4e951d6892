"""Reads the user's call stack off Python's.

A frame of generated code has `_lines` and `_sites` among its globals, which give the *site* that
each line stands for: `(place, kind, operands, within)`. The operands are Python expressions.
`within` is the index of the invocation whose method was inlined around the site, if any. These
kinds of site are invocations:

    "call"       Waits for its result. Its operands: visitor, acceptor and count of extras.
    "tail call"  The same, but it has replaced its caller, so it is left out of a call stack.
    "indirect"   Stands for the site that its one operand gives, once that has been set.

A trampoline holds the invocation that it is making in a local named `_call`: a tuple that starts
with the visitor and the acceptor, and ends with the site.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any, NamedTuple

LoadedSite = tuple[Any, str, tuple[str, ...], int | None]


class Stop(NamedTuple):
    """Where a program stopped. A place is a `Span`, or in a standalone module its text."""

    place: Any
    kind: str
    operands: list[Any]
    """The values that the failed construct worked on."""
    calls: list[Any]
    """The places of the invocations that were waiting, innermost first."""


def find_stop(error: BaseException, *, with_operands: bool = True, with_calls: bool = True) -> Stop:
    """Where `error` stopped the program.

    Listing the calls takes time in proportion to the depth, so a caught error leaves them out.
    """
    frames = frames_of(error)
    call = None
    for frame in frames:
        site = site_of(frame)
        failed = _site_behind(site, frame) if site and site[1] == "indirect" else site
        if site is None or failed is None:
            call = call or _call_in(frame)
            continue
        if call:
            failed, operands = call[-1], _operands_of(call)
        else:
            texts = failed[2] if with_operands else ()
            operands = [_read(text, frame) for text in texts]
        calls = [site[0]] if failed is not site and site[1] == "call" else []
        if with_calls:
            _add_enclosing(site, frame, calls)
            _add_waiting(frames, calls)
        return Stop(failed[0] or site[0], failed[1], operands, calls)
    if call is None:
        return Stop(None, "unknown", [], [])
    return Stop(call[-1][0], "call", _operands_of(call), [])


def frames_of(error: BaseException) -> Iterator[FrameType]:
    """The frames that were active when `error` was raised, innermost first."""
    entry = error.__traceback__
    while entry and entry.tb_next:
        entry = entry.tb_next
    frame = entry.tb_frame if entry else None
    while frame:
        yield frame
        frame = frame.f_back


def site_of(frame: FrameType) -> LoadedSite | None:
    names = frame.f_globals
    if "_sites" in names and (index := names.get("_lines", {}).get(frame.f_lineno)) is not None:
        site: LoadedSite = names["_sites"][index]
        return site
    return None


def placeless_site(extras: int) -> LoadedSite:
    """For an invocation that Python makes. An error is reported at the nearest site outside it."""
    return None, "call", ("", "", str(extras)), None


def is_waiting(frame: FrameType) -> bool:
    """Whether a frame is generated code that waits for an invocation."""
    site = site_of(frame)
    return site is not None and (site[1] == "call" or site[3] is not None)


def is_no_trampoline(frame: FrameType) -> bool:
    return "_call" not in frame.f_code.co_varnames


def _read(operand: str, frame: FrameType) -> Any:
    return eval(_compiled_operand(operand), frame.f_globals, frame.f_locals)


@lru_cache(maxsize=256)
def _compiled_operand(operand: str) -> CodeType:
    """Cached, since a program that catches an error may well meet it again."""
    return compile(operand, "<operand>", "eval")


def _site_behind(indirect: LoadedSite, frame: FrameType) -> LoadedSite | None:
    try:
        site: LoadedSite = _read(indirect[2][0], frame)
    except (NameError, TypeError):
        return None
    return site


def _call_in(frame: FrameType) -> tuple[Any, ...] | None:
    call = frame.f_locals.get("_call") if "_call" in frame.f_code.co_varnames else None
    return call if type(call) is tuple else None


def _operands_of(call: tuple[Any, ...]) -> list[Any]:
    return [call[0], call[1], int(call[-1][2][2])]


def _add_waiting(frames: Iterator[FrameType], calls: list[Any]) -> None:
    for frame in frames:
        if site := site_of(frame):
            if site[1] == "call":
                calls.append(site[0])
            _add_enclosing(site, frame, calls)


def _add_enclosing(site: LoadedSite, frame: FrameType, calls: list[Any]) -> None:
    while site[3] is not None:
        site = frame.f_globals["_sites"][site[3]]
        calls.append(site[0])
