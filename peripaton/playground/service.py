"""Answers the page's requests. Each handler imports what it needs, so the first run is quick."""

from __future__ import annotations

import json
import re

from peripaton.garbage import collect_garbage_rarely
from peripaton.languages import LAMBDA, LANGUAGES
from peripaton.playground.output import Emit, TooMuchOutput, limited_streams
from peripaton.playground.places import EditorPlaces
from peripaton.playground.request import Json, PageRequest
from visicalc.diagnostics import Diagnostic, Error
from visicalc.limits import out_of_memory
from visicalc.limits.recursion import own_the_process


def take_over_process() -> None:
    """The worker's interpreter is ours alone, and is set up as the command line's is."""
    own_the_process()
    collect_garbage_rarely()


def answer(request: str, emit: Emit) -> str:
    """The reply has the action's own keys, the command's exit `status`, and its `reports`."""
    handler = _Handler(PageRequest(**json.loads(request)), emit)
    try:
        getattr(handler, handler.request.action)()
    except Error as error:
        handler.fail(error)
    except TooMuchOutput as excess:
        handler.fail(excess.as_error())
    except MemoryError:
        handler.fail(out_of_memory())
    return json.dumps(handler.reply)


class _Handler:
    """One request. Each action is a method that adds to `reply`."""

    def __init__(self, request: PageRequest, emit: Emit) -> None:
        self.request = request
        self.reply: Json = {"status": 0, "reports": []}
        self._source = request.source()
        self._places = EditorPlaces(self._source, request.text)
        self._streams = limited_streams(emit)

    def fail(self, error: Error) -> None:
        self.reply["status"] = error.exit_status
        self.reply["reports"] += self._places.reports(error)

    def highlight(self) -> None:
        from peripaton.playground.tokens import tokens_in

        self.reply["tokens"] = tokens_in(self._places, self.request.language)

    def check(self) -> None:
        if self.request.language not in LANGUAGES:
            from peripaton.scanning.python_trees import parse_python

            parse_python(self._source)
            return
        language = self.request.input(self._source).language
        if language.add_to_review:
            from peripaton.analysis.review import Review

            review = Review()
            found = [
                *language.add_to_review(review, self._source),
                *review.warnings(symmetric=False),
            ]
        else:
            found = [*language.start_checking()(self._source)]
        self.reply["reports"] = self._places.reports(Error(*found))

    def run(self) -> None:
        if self.request.language == LAMBDA.name and self.request.result != "visitor":
            self._normalise()
        else:
            from peripaton.running import RunSettings

            language = self.request.input(self._source).language
            language.run(self._source, RunSettings(streams=self._streams))

    def step(self) -> None:
        from peripaton.playground.frames import FrameRecording

        FrameRecording(self.request, self._places, self.reply).record()

    def dispatch(self) -> None:
        from peripaton.explain.programs import classes_of
        from peripaton.playground.diagram import dispatch_diagram

        classes = classes_of(self.request.input(self._source), self._warn)
        self.reply.update(dispatch_diagram(classes, self._places))

    def translate(self) -> None:
        from peripaton.explain.programs import classes_of
        from peripaton.playground.tokens import tokens_in
        from peripaton.targets import translate
        from visicalc.source import Source

        given, target = self.request.input(self._source), self.request.target
        text = translate(given, target, warn=self._warn)
        places = EditorPlaces(Source(text), text)
        # Java and Python come with a runtime, so the page scrolls to the program's own classes.
        names = "|".join(re.escape(cls.name) for cls in classes_of(given).own)
        first = re.search(rf"^class (?:{names})\b", text, re.MULTILINE) if names else None
        start = first.start() if first and target in ("java", "python") else 0
        tokens = tokens_in(places, target, start)
        self.reply.update(text=text, tokens=tokens, start=places.offset(start))

    def traverse(self) -> None:
        from peripaton.playground.matches import matches_in

        self.reply["matches"] = matches_in(self._places, self.request.specification, self._warn)

    def _normalise(self) -> None:
        from peripaton.explain.lambda_terms import TermSettings, show_terms
        from peripaton.explain.page import Page

        notation = self.request.input(self._source).language.notation
        assert notation
        settings = {
            "normal": TermSettings(),
            "number": TermSettings(decoding="number"),
            "boolean": TermSettings(decoding="boolean"),
            "trace": TermSettings("trace"),
        }[self.request.result]._replace(notation=notation)
        show_terms(Page(self._streams), self._source, settings, self._warn)

    def _warn(self, warning: Diagnostic) -> None:
        self.reply["reports"] += self._places.reports(Error(warning))
