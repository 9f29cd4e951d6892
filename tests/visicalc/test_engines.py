"""The reference engine, the compiled engine and the standalone module agree."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import cli, run_standalone
from tests.visicalc.strategies import AWKWARD_NAMES, checked_programs, ending_programs
from translators.python.calculus import compile_program, to_python
from translators.python.engine import run_unit
from translators.python.meter import needs_meter
from translators.python.runtime import show
from visicalc.checker import check
from visicalc.diagnostics import Error
from visicalc.limits import Limits
from visicalc.parser import parse
from visicalc.semantics import Reduction, evaluate, show_value


def on_reference(program, limits):
    return show_value(evaluate(program, limits))


def on_compiled(program, limits):
    unit = compile_program(program, metered=needs_meter(limits), strict=limits.strict)
    return show(run_unit(unit, program.syntax.span.source, limits))


def outcome(run, program, limits):
    try:
        return 0, run(program, limits)
    except Error as error:
        return error.exit_status, str(error)


def assert_all_agree(program):
    expected = on_reference(program, Limits())
    assert on_compiled(program, Limits()) == expected
    assert on_compiled(program, Limits(max_steps=10**6)) == expected
    assert run_standalone(to_python(program)) == (0, expected + "\n", "")


@given(ending_programs())
def test_values_agree(program):
    assert_all_agree(program)


def test_every_awkward_name_serves_as_a_class_and_a_field_at_once():
    classes = [f"{n} : visitor {{ {n}; ({n} -> new {n}[{n}]) }}" for n in AWKWARD_NAMES]
    fields = " ".join(f"{name};" for name in AWKWARD_NAMES)
    values = [f"(new {n}[new visitor[]] new {n}[new Empty[]])" for n in AWKWARD_NAMES]
    text = f"{' '.join(classes)} Empty : visitor {{}} All : visitor {{ {fields} }}"
    program = check(parse(f"{text} new All[{', '.join(values)}]"))
    printed = ", ".join(f"new {name}[new visitor[]]" for name in AWKWARD_NAMES)
    assert on_reference(program, Limits()) == f"new All[{printed}]"
    assert_all_agree(program)


@given(checked_programs(), st.integers(0, 12), st.integers(0, 4))
def test_reports_of_limits_agree(program, steps, depth):
    for limits in (
        Limits(steps),
        Limits(12, depth),
        Limits(12, strict=True),
        Limits(steps, depth, True),
    ):
        assert outcome(on_compiled, program, limits) == outcome(on_reference, program, limits)


@given(ending_programs())
def test_strict_alone_needs_no_meter_for_its_report(program):
    limits = Limits(strict=True)
    assert not needs_meter(limits)
    assert outcome(on_compiled, program, limits) == outcome(on_reference, program, limits)


@given(ending_programs())
def test_exactly_as_many_steps_as_are_taken_suffice(program):
    steps = sum(1 for _ in Reduction(program).steps())
    for run in (on_reference, on_compiled):
        assert outcome(run, program, Limits(steps))[0] == 0
        assert outcome(run, program, Limits(steps - 1))[0] == 3


@pytest.mark.parametrize(
    "text",
    [
        "Loop : visitor { (visitor -> (acceptor acceptor)) } (new Loop[] new Loop[])",
        "A : visitor { (A -> (new B[] acceptor)) } B : visitor { (A -> (new A[] acceptor)) }"
        "(new A[] new A[])",
    ],
)
def test_tail_calls_do_not_nest(text, engine):
    limits = ["--max-depth", 1, "--max-steps", 5000]
    status, _, stderr = cli("run", "--engine", engine, *limits, "--from", "visicalc", "-e", text)
    assert status == 3
    assert "reached the limit of 5,000 steps" in stderr
