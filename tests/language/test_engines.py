"""The two engines and the standalone module agree: in output, value, error and call stack."""

import contextlib
import io
import re
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from peripaton.compiler import methods
from peripaton.reference.machine import Machine
from peripaton.runtime.printing import show_briefly
from tests.language.programs import programs
from tests.support import cli, run_standalone
from translators.python import statements
from visicalc.diagnostics import LimitError, RunError
from visicalc.limits import Limits
from visicalc.source.files import read_source

MOST_STEPS = 300
LONGEST_VALUE = 3000

fewer_examples = settings(max_examples=settings().max_examples // 3)


class TooLarge(Exception):
    pass


class SizeWatcher:
    """A few steps that each double a value could fill the memory."""

    def invoked(self, call, span, values, choice):
        for value in values:
            self.returned(call, value)

    def returned(self, call, value):
        if len(show_briefly(value, LONGEST_VALUE)) == LONGEST_VALUE:
            raise TooLarge


def try_out(program):
    """Saves the program, and says whether it "ends", "goes on" or "swells"."""
    for name, text in zip(("library.per", "main.per"), program, strict=True):
        Path(name).write_text(text, "utf-8")
    machine = Machine(Limits(max_steps=MOST_STEPS), observer=SizeWatcher())
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.suppress(RunError):
            machine.run_source(read_source("main.per"))
    except LimitError:
        return "goes on"
    except TooLarge:
        return "swells"
    return "ends"


def run(engine, *options):
    return cli("run", "--engine", engine, *options, "main.per")


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@fewer_examples
@given(programs(), st.sampled_from([statements._DEEPEST_BRANCH, 0, 1]), st.sampled_from([99, 1]))
def test_without_limits(program, deepest_branch, most_inlined):
    """Code takes other forms past a depth and a length that these programs would never reach."""
    assume(try_out(program) == "ends")
    expected = run("reference")
    with (
        mock.patch.object(statements, "_DEEPEST_BRANCH", deepest_branch),
        mock.patch.object(methods, "_MOST_INLINED_CALLS", most_inlined),
    ):
        assert run("compiled") == expected
    assert run("compiled") == expected, "from the cache"


@fewer_examples
@given(
    programs(),
    st.integers(0, 40) | st.just(MOST_STEPS),
    st.sampled_from([[], ["--strict"], *(["--max-depth", depth] for depth in (0, 1, 2, 4))]),
)
def test_under_limits(program, steps, options):
    assume(try_out(program) != "swells")
    options = ["--max-steps", steps, *options]
    assert run("compiled", *options) == run("reference", *options)


@fewer_examples
@given(programs())
def test_standalone_module(program):
    assume(try_out(program) == "ends")
    status, stdout, stderr = run("reference")
    module = cli("translate", "--to", "python", "main.per").stdout
    assert run_standalone(module) == (status, stdout, without_source_text(stderr))


def without_source_text(report):
    """A standalone module knows the places in its source, but not what stands there."""
    report = re.sub(r"(?m)^ +\d* \|.*\n", "", report)
    return re.sub(r"(?m)^(  called from \S+): .*", r"\1", report)


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ('let a = "x" in (a) + 1 end', "(a) + 1"),
        ('1 + (("a"))', '1 + (("a"))'),
        ("(1).b", "(1).b"),
        ("-(true)", "-(true)"),
        ("(unbound) + 1", "unbound"),
    ],
)
def test_an_underline_takes_in_the_parentheses_of_operands(text, marked, engine):
    _, line, underline, *_ = cli("run", "--engine", engine, "-e", text).stderr.splitlines()
    assert line[underline.index("^") : underline.rindex("^") + 1] == marked


def test_a_let_gives_back_what_it_shadowed(engine):
    text = "(fn x -> [let x = 2, x = x + 1 in let x = x * 2 in x end end, x] 1)"
    assert cli("run", "--engine", engine, "-e", text) == (0, "[6, 1]\n", "")
