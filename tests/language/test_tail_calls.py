"""Every cycle of tail calls runs in constant space, and no kind of call uses up the depth."""

from pathlib import Path

import pytest

from peripaton.compiler import engine
from peripaton.runtime.calls import FRAMES_PER_INVOCATION
from tests.support import cli, run_standalone
from visicalc import limits
from visicalc.limits import stack_memory

LIBRARY = """
A : visitor {} B : visitor {} C : visitor {} D : visitor {} SubA : A {}
Base : visitor {
  (A <n> -> if n = 0 then "done" else (this new B[] <n - 1>))
  (B <n> -> (this new C[] <n>))
  (C <n> -> (this new D[] <n>))
  (D <n> -> (this new A[] <n>))
}
Small : visitor { (A <n> -> if n = 0 then "done" else (this new B[] <n - 1>)) }
def pass = fn f <x> -> (f x)
def passOn = fn f <x> -> (pass f <x>)
"""
CYCLES = {
    "one function": 'def f = fn n -> if n = 0 then "done" else (f n - 1)  (f N)',
    "several visitors": """
        def f = fn n -> if n = 0 then "done" else (g [n] <1, 2, 3, 4, 5, 6, 7>)
        def g = visitor { (Cons[n, _] <a, b, c, d, e, f, _> -> (new H[n] new SubA[] <a>)) }
        H : visitor { n; (A <step> -> (visitor { (Int m -> (f m - step)) } n)) }
        (f N)""",
    "the methods of a class": "(new Base[] new A[] <N>)",
    "an acceptor's subclass": """
        def v = visitor {
          (A <n> -> if n = 0 then "done" else (this new SubA[] <n - 1>))
          (B <n> -> 0) (C <n> -> 0) (D <n> -> 0)
        }
        (v new A[] <N>)""",
    "inherited methods": "Sub : Base {}  (new Sub[] new A[] <N>)",
    "an override": """
        Sub : Base { (C <n> -> (new Sub[] new D[] <n>)) }  (new Sub[] new A[] <N>)""",
    "a subclass that closes the cycle": """
        Sub : Small { (B <n> -> (back n)) }
        def back = fn n -> (new Sub[] new A[] <n>)
        (back N)""",
    "another module": 'def f = fn n -> if n = 0 then "done" else (passOn f <n - 1>)  (f N)',
    "continuations": """
        def down = fn n <k> -> if n = 0 then (k "done") else (down n - 1 <fn x -> (k x)>)
        (down N <fn x -> x>)""",
    "a captured this": """
        def v = visitor { (Int n -> if n = 0 then "done" else (pass fn m -> (this m) <n - 1>)) }
        (v N)""",
    "a handler": """
        import errors
        def f = fn n -> if n = 0 then "done" else (attempt fn _ -> (raise n - 1) <f>)
        (f N)""",
}

MOST_FRAMES = """
def hop = fn n -> (pass one <n>)
def one = fn n -> (two n)
def two = fn n -> (three n)
def three = fn n -> if n = 0 then 0 else 1 + (pass hop <n - 1>)
"""


@pytest.fixture(autouse=True)
def library(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("library.per").write_text(LIBRARY)


@pytest.fixture(autouse=True)
def no_timer(monkeypatch):
    """It estimates the depth from samples, which is no good for the small limits here."""
    monkeypatch.setattr(stack_memory, "_SECONDS_BETWEEN_LOOKS", 3600)


@pytest.mark.parametrize("options", [[], ["--strict"], ["--max-depth", 3]], ids=str)
@pytest.mark.parametrize("cycle", CYCLES)
def test_a_cycle_takes_no_space(cycle, options, monkeypatch):
    monkeypatch.setattr(limits, "DEFAULT_MAX_DEPTH", 3)
    text = "import library " + CYCLES[cycle].replace("N", "3000")
    assert cli("run", *options, "-e", text) == (0, '"done"\n', "")


def test_a_cycle_takes_no_space_in_a_standalone_module():
    text = "import library " + CYCLES["an override"].replace("N", "3000")
    module = cli("translate", "--from", "peripaton", "--to", "python", "-e", text).stdout
    assert "DEFAULT_MAX_DEPTH = 2_000_000" in module
    module = module.replace("= 2_000_000", "= 3").replace("_LOOKS = 0.01", "_LOOKS = 3600")
    assert run_standalone(module) == (0, '"done"\n', "")


def test_half_the_depth_is_there_even_at_the_most_frames(monkeypatch):
    monkeypatch.setattr(limits, "DEFAULT_MAX_DEPTH", 40_000)
    program = f"import library {MOST_FRAMES}"
    assert cli("run", "-e", f"{program} (hop 20000)") == (0, "20000\n", "")
    # With one frame fewer for each invocation it fails, so this is the worst case.
    monkeypatch.setattr(engine.CompiledEngine, "frames_per_invocation", 2)
    monkeypatch.setattr(engine, "FRAMES_PER_INVOCATION", FRAMES_PER_INVOCATION - 1)
    assert cli("run", "-e", f"{program} (hop 20000)").status == 3
