"""Long and deep programs: the output stays small, within the limit on nesting, and quick to run."""

import pytest

from peripaton.lowering import STAGES, lower, nesting, program
from tests.lowering.checks import load, lowered, run
from tests.support import cli

DATA = "A : visitor {} Two : visitor { a; b; } Same : visitor { (visitor <x> -> x) }\n"


def doubling_lets(n):
    bindings = ", ".join(f"x{i + 1} = new Two[x{i}, x{i}]" for i in range(n))
    return f"let x0 = new A[], {bindings} in x{n}{'.a' * n} end"


def independent_lets(n):
    bindings = ", ".join(f"x{i} = (new A[] new A[])" for i in range(n))
    return f"let {bindings} in {''.join(f'(x{i} ' for i in range(n))}x0{')' * n} end"


def nested_lets(n):
    return "let y = new A[], x = (y " * n + "y" + ") in (x x) end" * n


def doubling_constants(n):
    constants = " ".join(f"def c{i + 1} = new Two[c{i}, c{i}]" for i in range(n))
    return f"def c0 = new A[] {constants} (fn _ -> c{n}{'.b' * n} c0)"


def doubling_constants_through_methods(n):
    functions = " ".join(f"def c{i + 1} = (fn _ -> (c{i} c{i}) new A[])" for i in range(n))
    return f"def c0 = new A[] {functions} c{n}"


def nested_extras(n):
    return "((new A[] new Same[]) (new A[] new A[]) <" * n + "new A[]" + ">)" * n


def nested_functions(n):
    return "(fn x -> " * n + "x" + " new A[])" * n


def long_list(n):
    return f"[{', '.join(['new A[]'] * n)}].head"


def deep_hierarchy(n):
    classes = " ".join(f"C{i + 1} : C{i} {{}}" for i in range(n))
    return f"C0 : visitor {{ (Two <x> -> (this x <x>)) }} {classes} " + (
        f"(new C{n}[] new Two[new A[], new A[]] <new A[]>)"
    )


SHAPES = [
    doubling_lets,
    independent_lets,
    nested_lets,
    doubling_constants,
    doubling_constants_through_methods,
    nested_extras,
    nested_functions,
    long_list,
    deep_hierarchy,
]


@pytest.mark.parametrize("shape", SHAPES)
def test_the_output_grows_in_step_with_the_input(shape):
    small, large = (load(DATA + shape(n)) for n in (20, 60))
    result = lowered(large, "lets")
    assert len(result.source.text) < 4 * len(lower(small, "lets"))
    assert run(result, max_steps=20_000) == (0, "new A[]\n", "")


def test_depth_takes_no_stack():
    text = lower(
        load(DATA + "new Two[new A[], " * 600 + nested_functions(600) + "].b" * 600), "lets"
    )
    assert (
        cli("run", "--from", "visicalc", "--engine", "reference", "-e", text).stdout == "new A[]\n"
    )


@pytest.mark.parametrize("stage", STAGES)
def test_a_tall_expression_is_split(stage, monkeypatch):
    monkeypatch.setattr(nesting, "TALLEST", 10)
    tower = "new Two[gensym, " * 30 + "(fn y -> [this, acceptor, f, x, y] gensym)" + "].b" * 30
    module = load(DATA + f"V : visitor {{ f; (A <x> -> {tower}) }} (new V[1] new A[] <2>)")
    result = lowered(module, stage)
    assert run(result) == (0, "[new V[1], new A[], 1, 2, #31]\n", "")
    assert "new Two[gensym, (new GetB[] " * 6 not in result.source.text


def test_a_vast_output_is_refused(monkeypatch):
    monkeypatch.setattr(program, "MOST_COPIES", 1000)
    bindings = ", ".join(f"x{i + 1} = (x{i} x{i})" for i in range(100))
    text = f"let x0 = gensym, {bindings} in [{', '.join(f'x{i}' for i in range(100))}] end"
    status, stdout, stderr = cli("lower", "--remove", "lets", "-e", text)
    assert (status, stdout) == (3, "")
    assert stderr.startswith("<inline>: error: lowering is past the limit of 1,000 copied")
