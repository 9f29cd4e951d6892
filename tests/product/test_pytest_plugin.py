"""pytest runs tests that are written in Peripaton, and a failure points at the test itself."""

import inspect
import runpy
import sys

import pytest

from peripaton import pytest_plugin
from peripaton.engines import start_engine
from peripaton.frontend.loader import Loader
from peripaton.testing import run_test
from tests.support import process
from visicalc.diagnostics import Error
from visicalc.source import Source

HELPERS = """import io
import testing
def isTwo = fn n -> (assertEqual n <2>)
"""

# The text after `def testIt = `, which starts on line 4; the first line of the report; its notes.
FAILURES = {
    "a tail call": (
        "fn _ ->\n  let n = 1 in\n    (assertEqual n <2>)\n  end",
        "t.per:6:5: error: expected 2, but got 1",
        [],
    ),
    "in a list": (
        "fn _ -> [\n(isTwo 2),\n(isTwo 3)]",
        "t.per:6:1: error: expected 2, but got 3",
        [],
    ),
    "an argument of the tail call": (
        "fn _ -> (isTwo\n(isTwo 3))",
        "t.per:5:1: error: expected 2, but got 3",
        [],
    ),
    "a method": ("visitor { (Unit ->\n(isTwo 3)) }", "t.per:5:1: error: expected 2, but got 3", []),
    "one of two branches": (
        "fn _ -> if false then\n(isTwo 2) else\n(isTwo 3)",
        "t.per:4:5: error: expected 2, but got 3",
        ["t.per:5:1: perhaps", "t.per:6:1: perhaps"],
    ),
    "another name": ("isTwo", "t.per:4:5: error: expected 2, but got new Unit[]", []),
    "an operator": ("fn _ ->\n1 / 0", "t.per:5:1: error: division by zero", []),
    "at once": ("\n(isTwo 3)", "t.per:5:1: error: expected 2, but got 3", ["before the test"]),
    "extras": ("fn _ <n> ->\n(isTwo n)", "t.per:4:5: error: ", []),
    "false": ("fn _ -> 1 = 2", "t.per:4:5: error: `testIt` gave false", []),
    "bare false": ("1 = 2", "t.per:4:5: error: `testIt` gave false", []),
    "exit": ("fn _ -> (exit 0)", "t.per:4:5: error: `testIt` ended the program with status 0", []),
}


@pytest.mark.parametrize(("test", "opening", "notes"), FAILURES.values(), ids=FAILURES)
def test_a_failure_shows_the_tests_own_file_and_line(engine, test, opening, notes):
    module = Loader().load(Source(f"{HELPERS}def testIt = {test}", "t.per"))
    with pytest.raises(Error) as failure:
        run_test(start_engine(reference=engine == "reference"), module, module.constants[-1])
    report = str(failure.value)
    assert report.startswith(opening)
    assert all(part in report for part in ["t.per:4:5", *notes])
    assert "<test>" not in report and "testing.per" not in report


@pytest.mark.parametrize(
    ("options", "summary"),
    [
        ([], "2 failed, 6 passed"),
        (["--peripaton-strict"], "4 failed, 4 passed"),
        (["-o", "peripaton_strict=true"], "4 failed, 4 passed"),
    ],
)
def test_pytest_runs_each_test_on_both_engines_and_may_be_strict(tmp_path, options, summary):
    (tmp_path / "test_a.per").write_text(
        """import testing
        def testFalls = fn _ -> (visitor { (Int -> 0) } "one")
        def testFails = fn _ ->
          (assertEqual 1 <2>)
        def testBare = 1 = 1
        def testAll = [(assert true <"">), (assertEqual 1 <1>), (assertNotEqual 1 <2>)]
        """
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
        command = [sys.executable, "-m", "pytest", "-q", "-p", pytest_plugin.__name__]
        output = process(*command, *options, cwd=tmp_path).stdout
    assert summary in output
    assert "test_a.per:4:11: error: expected 2, but got 1" in output
    assert ("test_a.per:2:33: error: `<visitor>` has no method" in output) == bool(options)


def test_under_pytest_6_the_hook_has_only_parameters_that_it_knows(monkeypatch):
    monkeypatch.delattr(pytest, "version_tuple")
    monkeypatch.delattr(pytest, "Parser")
    hook = runpy.run_path(pytest_plugin.__file__)["pytest_collect_file"]
    assert list(inspect.signature(hook).parameters) == ["path", "parent"]
    assert hook("test_other.py", None) is None
