"""The steps of a run as a list of frames, so that the page can go back without running again."""

from __future__ import annotations

from contextlib import suppress

from peripaton.explain.programs import show_steps
from peripaton.explain.recording import Block, Passage, Recording
from peripaton.explain.shown import ShownStep, TraceEvent
from peripaton.playground.output import limited_streams
from peripaton.playground.places import EditorPlaces
from peripaton.playground.request import Json, PageRequest
from visicalc.limits import DEFAULT_LIMITS


class _EnoughFrames(BaseException):
    """Like Ctrl-C, it ends a run whatever errors the program catches."""


class FrameRecording(Recording):
    """Fills in `reply` as the program runs, so that the frames before an error are kept."""

    def __init__(self, request: PageRequest, places: EditorPlaces, reply: Json) -> None:
        super().__init__(limited_streams(self._printed))
        self._request, self._places, self._reply = request, places, reply
        self._frames: list[Json] = []
        reply.update(frames=self._frames, hasMore=False)

    def record(self) -> None:
        given = self._request.input(self._places.source)
        with suppress(_EnoughFrames):
            show_steps(self, given, DEFAULT_LIMITS, library="library" in self._request.flags)

    def keep(self, block: Block) -> None:
        place = self._places.range
        match block:
            case ShownStep(heading, term, reasons, method, source_term):
                step = {"heading": heading, "term": term, "reasons": reasons}
                self._add("step", **step, sourceTerm=source_term, method=place(method))
            case TraceEvent(kind, depth, text, call, method, note):
                event = {"event": kind, "depth": depth, "text": text, "note": note}
                self._add("event", **event, call=place(call), method=place(method))
            case Passage():
                self._add_runs("passage", [*runs_of(block), ("\n", None)])
            case _:
                raise AssertionError("a run shows no table")

    def _printed(self, stream: str, text: str) -> None:
        self._add_runs(stream, [(text, None)])

    def _add_runs(self, kind: str, runs: list[tuple[str, str | None]]) -> None:
        """Neighbouring texts of one kind make one frame."""
        if self._frames and self._frames[-1]["kind"] == kind:
            self._frames[-1]["runs"] += runs
        else:
            self._frames.append({"kind": kind, "runs": runs})

    def _add(self, kind: str, **details: object) -> None:
        if len(self._frames) >= self._request.most_frames:
            self._reply["hasMore"] = True
            raise _EnoughFrames
        self._frames.append({"kind": kind, **details})


def runs_of(passage: Passage) -> list[tuple[str, str | None]]:
    """Each piece of text with the name of its style, which is a class in the page's style sheet."""
    return [(text, style.name.lower() if style else None) for text, style in passage.runs]
