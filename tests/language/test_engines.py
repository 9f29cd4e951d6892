"""The two engines and the standalone module agree: in output, value, error and call stack."""

import contextlib
import io
import re
import sys
import traceback
from itertools import pairwise
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from peripaton.compiler import invocations
from peripaton.compiler.engine import CompiledEngine
from peripaton.reference.machine import Machine
from peripaton.runtime.calls import FRAMES_PER_INVOCATION
from peripaton.runtime.printing import show_briefly
from peripaton.runtime.streams import Streams
from tests.language.call_programs import call_programs
from tests.language.programs import programs
from tests.support import cli, run_standalone
from translators.python import statements
from translators.python.stack import is_waiting
from visicalc.diagnostics import LimitError, RunError
from visicalc.limits import Limits
from visicalc.source.files import read_source

MOST_STEPS = 600
LONGEST_VALUE = 3000

fewer_examples = settings(max_examples=settings().max_examples // 4)
any_programs = programs() | call_programs()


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

    def abandoned(self, call, fault):
        pass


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
@given(any_programs, st.sampled_from([statements._DEEPEST_BRANCH, 0, 1]), st.sampled_from([99, 1]))
def test_without_limits(program, deepest_branch, most_inlined):
    """Code takes other forms past a depth and a length that these programs would never reach."""
    assume(try_out(program) == "ends")
    expected = run("reference")
    with (
        mock.patch.object(statements, "_DEEPEST_BRANCH", deepest_branch),
        mock.patch.object(invocations, "_MOST_HANDLERS", most_inlined),
    ):
        assert run("compiled") == expected
    assert run("compiled") == expected, "from the cache"
    Path("main.per").write_text(program[1] + " ", "utf-8")
    assert run("compiled") == expected, "against the library's cached interface"


@fewer_examples
@given(
    any_programs,
    st.integers(0, 40) | st.just(MOST_STEPS),
    st.sampled_from([[], ["--strict"], *(["--max-depth", depth] for depth in (0, 1, 2, 4))]),
)
def test_under_limits(program, steps, options):
    assume(try_out(program) != "swells")
    options = ["--max-steps", steps, *options]
    assert run("compiled", *options) == run("reference", *options)


@fewer_examples
@given(any_programs)
def test_strict_alone(program):
    """With no limit to count against, it runs on the same code as any other run."""
    assume(try_out(program) == "ends")
    assert run("compiled", "--strict") == run("reference", "--strict")


class FrameWatcher(io.StringIO):
    """At each write, notes the most Python frames that any one waiting invocation holds."""

    most = 0

    def write(self, text):
        frames = [frame for frame, _ in traceback.walk_stack(sys._getframe())]
        waiting = [index for index, frame in enumerate(frames) if is_waiting(frame)]
        self.most = max([self.most, *[outer - inner for inner, outer in pairwise(waiting)]])
        return len(text)


@fewer_examples
@given(call_programs(catches=False))
def test_tail_calls_take_no_space(program):
    assume(try_out(program) == "ends")
    watcher = FrameWatcher()
    with contextlib.suppress(RunError):
        CompiledEngine(streams=Streams(stdout=watcher)).run_source(read_source("main.per"))
    assert watcher.most <= FRAMES_PER_INVOCATION


@fewer_examples
@given(any_programs)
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


HELD = """def adder = fn n -> fn x -> x + n
def picker = fn n -> visitor { (Nil -> n) }
def plain = fn _ -> fn x -> x
def inc = (adder 1) def again = inc def dec = (adder (-1)) def pick = (picker 1)
def same = (plain 0) def local = let k = 2 in fn x -> k end
"""


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("(inc 1 <2>)", "`inc` takes 0 extras"),
        ("(again 1 <2>)", "`inc` takes 0 extras"),
        ("dec.x", "the visitor `dec` has no field"),
        ("((adder 1) 1 <2>)", "`<fn>` takes 0 extras"),
        ("(same 1 <2>)", "`same` takes 0 extras"),
        ("local + 1", "the visitor `local`"),
        ("(pick 1)", "`pick` has no method for `Int`"),
        ("((picker 2) 1)", "`<visitor>` has no method for `Int`"),
    ],
)
@pytest.mark.parametrize("options", [[], ["--max-steps", 99]], ids=str)
def test_an_error_names_the_constant_that_holds_a_visitor(text, said, options, engine):
    outcome = cli("run", "--engine", engine, "--strict", *options, "-e", f"{HELD}def a = {text}")
    assert said in outcome.stderr
