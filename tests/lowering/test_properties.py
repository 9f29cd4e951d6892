"""Each lowering keeps what a random program prints, and keeps a failing one failing."""

import re

import pytest
from hypothesis import assume, given, note, settings

import visicalc
from peripaton.lowering import STAGES, lower_to_visicalc, purity
from tests.lowering.checks import load, lowered, run
from tests.lowering.random_programs import programs

OWN_NOTATION = re.compile(r"<fn>|<visitor>|(?<![\w'])\[|^$|new Cons\[")
HALF = settings(max_examples=settings().max_examples // 2)


@pytest.fixture(autouse=True, scope="module")
def short_trials():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(purity, "TRIAL", visicalc.Limits(max_steps=10_000, max_depth=300))
        yield


def outcome_of(module):
    note(module.source.text)
    outcome = run(module, max_steps=100)
    assume(outcome.status != 3)
    return outcome


def assert_same(original, module):
    note(module.source.text)
    outcome = run(module)
    assert outcome.stdout == original.stdout
    assert (outcome.status == 0) == (original.status == 0)


@HALF
@given(programs(pure=False))
def test_each_stage_keeps_output_effects_and_failure(text):
    original = outcome_of(module := load(text))
    for stage in STAGES:
        assert_same(original, lowered(module, stage))


@HALF
@given(programs(pure=True))
def test_a_pure_program_ends_as_visicalc(text):
    original = outcome_of(module := load(text))
    for stage in STAGES:
        assert_same(original, last := lowered(module, stage))
    calculus = visicalc.check(lower_to_visicalc(module))
    if original.status:
        with pytest.raises(visicalc.Error, match="depth limit"):
            visicalc.evaluate(calculus, visicalc.Limits(max_depth=300))
        return
    printed = visicalc.show_value(visicalc.evaluate(calculus))
    if not OWN_NOTATION.search(original.stdout.strip()):
        assert printed + "\n" == original.stdout
        assert visicalc.parse(last.source.text) == calculus.syntax


@settings(max_examples=settings().max_examples // 5)
@given(programs(pure=False) | programs(pure=True))
def test_the_stages_can_be_taken_one_by_one(text):
    original = outcome_of(module := load(text))
    for stage in STAGES:
        module = lowered(module, stage)
    assert_same(original, module)
