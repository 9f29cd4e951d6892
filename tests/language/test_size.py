"""Programs that are too deep or too long for Python's own compiler and stack."""

import pytest

from tests.language.shapes import DEEP, LONG
from tests.support import cli, run_standalone

SIZE = 500


@pytest.mark.parametrize("shape", DEEP | LONG)
def test_large_programs(shape, engine):
    assert cli("run", "--engine", engine, "-e", (DEEP | LONG)[shape](SIZE)) == (0, "1\n", "")


@pytest.mark.parametrize("shape", ["else-ifs", "consequents", "disjuncts"])
def test_large_methods_in_a_standalone_module(shape):
    text = f"(fn _ -> [{(DEEP | LONG)[shape](SIZE)}] 0)"
    module = cli("translate", "--from", "peripaton", "--to", "python", "-e", text).stdout
    assert run_standalone(module) == (0, "[1]\n", "")


def test_an_integer_of_any_length(engine):
    nines = "9" * 20_000
    assert cli("run", "--engine", engine, "-e", f"{nines} + 1") == (0, f"1{'0' * 20_000}\n", "")


def test_an_error_under_a_deep_stack_on_a_long_line_is_short(engine):
    text = "def f = fn n -> " + "0 + " * 100 + "1 / n + (f n - 1)\n(f 50)"
    status, _, stderr = cli("run", "--engine", engine, "-e", text)
    assert status == 1
    assert "the call above, 49 more times" in stderr
    assert len(stderr) < 500
