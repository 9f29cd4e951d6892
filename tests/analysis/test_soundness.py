"""Every class that the reference engine meets at an expression is one that was inferred there."""

import contextlib
import io
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from peripaton.analysis import Analysis
from peripaton.analysis.declarations import expressions_of
from peripaton.analysis.flow import graph, solving
from peripaton.analysis.flow.graph import UNKNOWN
from peripaton.analysis.flow.natives import SIGNATURES
from peripaton.frontend.loader import Loader
from peripaton.frontend.syntax import Select
from peripaton.frontend.walk import walk
from peripaton.reference.frames import Frame
from peripaton.reference.machine import Machine
from peripaton.runtime.primitives import PRIMITIVE_NAMES
from peripaton.runtime.streams import Streams
from tests.analysis.library_programs import library_programs
from tests.language.programs import programs
from tests.support import ROOT
from visicalc.diagnostics import Error
from visicalc.limits import Limits
from visicalc.source.provider import UnsavedTexts

LOADER = Loader(TEXTS := UnsavedTexts({}))
NEVER_SUCCEED = ("unknown-field", "wrong-extras", "wrong-operand")


class Witness(Machine):
    """Records the class of every value that each expression has."""

    def __init__(self, steps):
        super().__init__(
            Limits(steps), streams=Streams(io.StringIO(), io.StringIO(), io.StringIO())
        )
        self.met = {}
        self._unfinished = {}  # By the frame that waits: an expression, and those that it became.

    def _advance(self, frame, values):
        if frame.done == 0:
            self._unfinished.setdefault(frame.waiting, {})[id(frame.expr)] = frame.expr
        self._unfinished.pop(frame, None)
        outcome = super()._advance(frame, values)
        if type(outcome) is not Frame:
            for key, expr in self._unfinished.pop(frame.waiting, {}).items():
                self.met.setdefault(key, (expr, set()))[1].add(self.heap.class_of(outcome))
        return outcome


def identity(cls):
    """The engine makes up a class for boxes and for each primitive."""
    return cls.name.partition(" ")[0].rstrip(">"), cls.span


def assert_sound(main, library="", steps=400):
    TEXTS.texts.update(UnsavedTexts({"main.per": main, "library.per": library}).texts)
    LOADER.forget(lambda each: each.source.path in TEXTS.texts)
    module, witness = LOADER.load(TEXTS.read("main.per")), Witness(steps)
    with contextlib.suppress(Error):
        witness.run_module(module)
    analysis = Analysis([module])
    succeeded = set()
    for expr in walk(*expressions_of(module)):
        if id(expr) in witness.met:
            succeeded.add(expr.field.span if isinstance(expr, Select) else expr.span)
            # No unseen code runs here, so only `UNKNOWN` excuses a class that is not listed.
            if not any(UNKNOWN in slot.atoms for slot in analysis._slots[id(expr)]):
                inferred = set(map(identity, analysis.classes_of(expr).classes))
                assert set(map(identity, witness.met[id(expr)][1])) <= inferred, expr.span.text
    for alarm in analysis.warnings(module):
        is_for_the_whole = not alarm.diagnostic.message.startswith(("a condition", "inside"))
        is_in_our_code = alarm.diagnostic.related and alarm.diagnostic.related[0].span.source.path
        if alarm.diagnostic.code in NEVER_SUCCEED and (
            is_for_the_whole or is_in_our_code in TEXTS.texts
        ):
            assert alarm.span not in succeeded, alarm.diagnostic.message
    return succeeded


MODES = {
    "as it is": {},
    "with sets that overflow": {graph: {"MOST_ATOMS": 2, "MOST_CLASSES": 4}},
    "with no budget": {solving: {"_LEAST_BUDGET": 0, "_BUDGET_PER_CHARACTER": 0}},
}


@contextlib.contextmanager
def in_mode(mode):
    with contextlib.ExitStack() as stack:
        for module, limits in MODES[mode].items():
            stack.enter_context(mock.patch.multiple(module, **limits))
        yield


modes = st.sampled_from(["as it is", *MODES])


@settings(max_examples=settings().max_examples // 2)
@given(programs(), modes)
def test_random_programs(texts, mode):
    with in_mode(mode):
        assert_sound(texts[1], texts[0])


@given(library_programs(), modes)
def test_random_uses_of_the_library(text, mode):
    with in_mode(mode):
        assert_sound(text, steps=2000)


@pytest.mark.parametrize("name", ["compiler", "interpreter", "ledger"])
def test_whole_programs(name):
    text = (ROOT / f"tests/analysis/programs/{name}.per").read_text("utf-8")
    assert len(assert_sound(text, steps=12_000)) > 150


def test_every_primitive_has_a_rule():
    assert set(SIGNATURES) == set(PRIMITIVE_NAMES)
