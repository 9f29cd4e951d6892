"""Depth is no limit: not in source, not in recursion, not in values."""

import sys

import pytest

from tests.support import COMMAND, cli, process
from tests.visicalc.deep_programs import PEANO, numeral, power_of_two
from tests.visicalc.test_engines import on_compiled, on_reference
from translators.python import units
from translators.python.calculus import compile_program
from translators.python.engine import run_unit
from visicalc.checker import check
from visicalc.diagnostics import LimitError
from visicalc.lalr.attempt import MAX_NESTING
from visicalc.limits import Limits
from visicalc.optimizer import optimize
from visicalc.parser import parse
from visicalc.printer import print_program
from visicalc.source import Source


def test_source_nests_100_000_deep():
    half = MAX_NESTING // 2
    main = "(f " * half + "new S[" * half + "acceptor" + "]" * half + ")" * half
    text = f"{PEANO} Deep : visitor {{ f; (Z -> {main}) }} (new Deep[new visitor[]] new Z[])"
    limit = sys.getrecursionlimit()
    program = check(parse(text))
    assert on_reference(program, Limits()) == on_compiled(program, Limits()) == numeral(half)
    assert main in print_program(optimize(program))
    assert sys.getrecursionlimit() == limit


def test_deeper_source_is_refused():
    status, _, stderr = cli("check", "--from", "visicalc", "-", stdin="(" * (2 * MAX_NESTING))
    assert status == 3
    assert "past the limit of 100,000 levels of nesting" in stderr
    assert len(stderr) < 500


def test_compiled_recursion_and_values_go_a_million_deep():
    text = f"{PEANO} (new Copy[] {power_of_two(20)})"
    status, stdout, stderr = process(*COMMAND, "run", "--from", "visicalc", "-e", text)
    assert (status, stderr) == (0, "")
    assert stdout == numeral(2**20) + "\n"


def test_reference_recursion_needs_no_python_stack():
    program = check(parse(f"{PEANO} (new CountDown[] {power_of_two(13)})"))
    assert on_reference(program, Limits()) == "new Z[]"


def test_a_hierarchy_may_be_deep_and_declared_from_the_bottom(engine):
    classes = [f"C{n + 1} : C{n} {{}}" for n in reversed(range(3000))]
    text = f"{' '.join(classes)} C0 : visitor {{ (C0 -> new C0[]) }} (new C3000[] new C3000[])"
    assert cli("run", "--engine", engine, "--from", "visicalc", "-e", text) == (0, "new C0[]\n", "")


def test_a_program_that_is_compiled_in_parts_keeps_its_places(monkeypatch):
    classes = "".join(
        f"C{n} : visitor {{ (visitor -> new S[(new C{(n + 1) % 3}[] acceptor)]) }}\n"
        for n in range(3)
    )
    source = Source(f"S : visitor {{ n; }}\n{classes}(new C0[] new C0[])")

    def report():
        unit = compile_program(check(parse(source)), metered=True)
        with pytest.raises(LimitError) as stop:
            run_unit(unit, source, Limits(max_steps=4))
        return len(unit.parts), str(stop.value)

    _, whole = report()
    monkeypatch.setattr(units, "_PART_LINES", 1)
    parts, cut = report()
    assert parts > 3
    assert cut == whole
    assert whole.count("called from") == 4
