"""Large ordinary programs work, and none of Python's own limits shows."""

import pytest

from tests.support import COMMAND, cli, process, run_standalone

N = 3000
NUMBERS = [str(n) for n in range(N)]
PROGRAMS = {
    "else-ifs": (
        "(fn x -> " + "".join(f"if x = {n} then {n} * 2 else " for n in NUMBERS) + f"0 {N - 1})",
        2 * (N - 1),
    ),
    "list elements": (f"[{', '.join(NUMBERS)}]", list(range(N))),
    "operands": (" + ".join(NUMBERS), sum(range(N))),
    "conditions": (" and ".join(f"{n} >= 0" for n in NUMBERS), "true"),
    "bindings": (f"let x = 0, {', '.join(['x = x + 1'] * N)} in x end", N),
    "parentheses": ("(1 + " * N + "0" + ")" * N, N),
    "constants": (
        "def c0 = 0 " + "".join(f"def c{n + 1} = c{n} + 1 " for n in range(N)) + f"c{N}",
        N,
    ),
    "fields": (
        f"A : visitor {{ {' '.join(f'f{n};' for n in NUMBERS)} }} new A[{', '.join(NUMBERS)}].f77",
        77,
    ),
    "extras": (
        f"(fn _ <{', '.join(f'x{n}' for n in NUMBERS)}> -> x77 0 <{', '.join(NUMBERS)}>)",
        77,
    ),
    "nested functions": (
        "(" * 300 + "".join(f"fn x{n} -> " for n in range(300)) + "x0 + x299" + " 1)" * 300,
        2,
    ),
    "digits": ("9" * 20_000 + " + 1", "1" + "0" * 20_000),
}


@pytest.mark.parametrize(("text", "value"), PROGRAMS.values(), ids=PROGRAMS)
def test_on_each_engine(text, value, engine):
    assert cli("run", "--engine", engine, "-", stdin=text) == (0, f"{value}\n", "")


@pytest.mark.parametrize(("text", "value"), PROGRAMS.values(), ids=PROGRAMS)
def test_as_a_standalone_module(text, value):
    module = cli("translate", "--from", "peripaton", "--to", "python", "-", stdin=text).stdout
    assert run_standalone(module) == (0, f"{value}\n", "")


def test_a_list_a_million_long_is_built_compared_printed_and_dropped():
    text = """
        def down = fn n -> if n = 0 then [] else new Cons[0, (down n - 1)]
        let list = (down 1000000) in if list = (down 1000000) then list else 0 end"""
    assert process(*COMMAND, "run", "-e", text) == (0, f"{[0] * 1_000_000}\n", "")


def test_endless_recursion_ends_briefly_and_under_2_gib():
    resource = pytest.importorskip("resource")
    status, _, stderr = process(
        *COMMAND,
        *("run", "-e", "def f = fn n -> 1 + (f n + 1) (f 0)"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)),
    )
    assert status == 3
    assert stderr.startswith("<inline>:1:21: error: reached the depth limit of 2,000,000")
    assert len(stderr) < 1000
