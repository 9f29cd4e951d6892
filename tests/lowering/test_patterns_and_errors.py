"""Patterns lower to VisiCalc, and a lowered handler catches what the original does."""

import pytest

from peripaton.lowering import STAGES
from tests.lowering.checks import load, lowered, run
from tests.support import ROOT, cli

FOLDER = ROOT / "tests/programs/peripaton"
SHOWS_MESSAGES = "run_time_errors_are_failures"
PROGRAMS = [*sorted(FOLDER.glob("patterns/*")), *sorted(FOLDER.glob("errors/*"))]


@pytest.mark.parametrize(
    "path", [path for path in PROGRAMS if path.stem != SHOWS_MESSAGES], ids=lambda path: path.stem
)
@pytest.mark.parametrize("stage", STAGES)
def test_the_output_is_kept(path, stage):
    module = load(path.read_text("utf-8").replace("3001", "31").replace("5000", "50"))
    assert run(lowered(module, stage)).stdout == run(module).stdout != ""


@pytest.mark.parametrize("stage", STAGES)
def test_a_wrapped_visitor_takes_extras_and_catches_only_its_own(stage):
    module = load(
        """import errors
        def use = fn v -> [v, (v 1 <2>), (v "a" <2>)]
        def inner = fn _ -> (attempt fn _ -> (raise "x") <visitor { (Int -> 0) }>)
        [(use visitor { (Int n <m> -> n + m) }), (attempt inner <fn s -> [s]>)]"""
    )
    assert run(lowered(module, stage)).stdout == '[[<visitor>, 3, "a"], ["x"]]\n'


def test_patterns_reach_visicalc():
    program = """A : visitor {} B : visitor {} P : visitor { l; r; (P[a, b] -> new P[b, a]) }
    let p = new P[new A[], new B[]], P[x, _] = (p p), [y] = [x] in y end"""
    calculus = cli("translate", "--from", "peripaton", "-e", program).stdout
    assert cli("run", "--from", "visicalc", "-e", calculus) == (0, "new B[]\n", "")
