"""The Algol language, its compiler and its command."""

import re
import tracemalloc

import pytest

from tests.partial_evaluation.support import WAYS, outcome
from tests.support import ROOT, cli

EXAMPLES = ROOT / "examples" / "partial_evaluation"
FIGURE_4 = EXAMPLES / "subtyping.alg"

# Each operation of Figures 5 and 6, with its numbers.
FIGURES_5_AND_6 = """
    push-int 100, current-al, push-proc, lookup-real 0 0, write-real, push-al,
    current-al, push-proc, lookup-proc 0 0, lookup-al 0 1, lookup-int 1 0, lookup-int 0 2, add-int,
    push-al, push-base-pointer, push-int, update-base-pointer 1, p3, pop-frame, push-al,
    lookup-proc 0 3, lookup-al 0 4, lookup-proc 0 1, lookup-al 0 2, push-al, push-base-pointer,
    push-proc, lookup-int 0 0, current-al, push-al, push-base-pointer, push-real, int-to-real,
    update-base-pointer 1, p10, pop-frame, push-al, push-int 4, update-base-pointer 3, p8,
    pop-frame, pop-block 5"""

PROGRAMS = {
    "precedence": (
        "write 1 + 2 * 3 - 4 - 5; write 2 × 3 − -1; write 1 < 2 and 2 < 1 or 1 = 1.0",
        "-2 7 true",
    ),
    "division": ("write 7 / 2; write -7 / 2; write 7 / 2.0; write 1.5e2 / 3", "3 -4 3.5 50.0"),
    "a conditional has the wider type": ("write if true then 1 else 2.5", "1.0"),
    "an Int overflows to infinity": (f"write 1.0 * {10**400}; write 0.0 - {10**400}", "inf -inf"),
    "a block reaches right, and a loop does not": (
        "block Var n : Int = 0 in while n < 2 do n := n + 1; block Var n : Int = n * 5 in skip; "
        "write n",
        "10",
    ),
    "static scope and call by value": (
        """block Var x : Int = 1  Proc show () = write x
                 Proc hide (x : Int) = (x := x + 1; call show ())
           in call hide (x); write x""",
        "1 1",
    ),
    "a coerced procedure sees its non-local variables": (
        """block Var a : Int = 5  Var b : Real = 0.5
                 Proc add (r : Real) = b := b + r + a
                 Proc twice (k : Proc(Int)) = (call k (1); call k (2))
           in call twice (add); write b""",
        "13.5",
    ),
    "a coercion at the third order": (
        """block Var base : Int = 10
                 Proc show (r : Real) = write r + base
                 Proc feed (k : Proc(Int)) = call k (base)
                 Proc use (m : Proc(Proc(Real))) = call m (show)
           in call use (feed)""",
        "20.0",
    ),
    "a function's result is coerced": (
        """block Func sign (x : Real) : Int = if x < 0 then -1 else 1
                 Func at (f : Func(Int) : Real, n : Int) : Real = f (n) / 2
           in write at (sign, 3)""",
        "0.5",
    ),
    "a procedure is assigned to a later one": (
        """block Var x : Int = 1  Proc early (r : Real) = write r + x
           in block Proc late (n : Int) = skip in late := early; call late (2)""",
        "3.0",
    ),
    "operands go from left to right": (
        """block Var x : Int = 1  Func next () : Int = block in x := x * 10; return x
           in write x + next () + x""",
        "21",
    ),
    "Knuth's man or boy test": (
        """block Func a (k : Int, x1 : Func() : Int, x2 : Func() : Int, x3 : Func() : Int,
                         x4 : Func() : Int, x5 : Func() : Int) : Int =
                   block Func b () : Int = block in k := k - 1 return a (k, b, x1, x2, x3, x4)
                   in return if k < 1 then x4 () + x5 () else b ()
                 Func one () : Int = 1  Func minus () : Int = -1  Func zero () : Int = 0
           in write a (10, one, minus, minus, one, zero)""",
        "-67",
    ),
    "deep recursion that passes a procedure on": (
        """block Var n : Int = 0  Proc count () = n := n + 1
                 Proc down (k : Int, p : Proc()) =
                   if 0 < k then (call p (); call down (k - 1, p)) else skip
           in call down (3000, count); write n""",
        "3000",
    ),
    "an accent is the same with its letter or after it": (
        "block Var caf\u00e9 : Int = 1 in block Var cafe\u0301 : Int = 2 in write caf\u00e9",
        "2",
    ),
    "a parameter hides an earlier one of its name": (
        "block Proc p (x : Bool, y : Int, x : Int) = write x + y in call p (true, 1, 2)",
        "3",
    ),
    "comments": ("/* one\ntwo */ write 6 // three\n/ 2", "3"),
}

STATIC_ERRORS = {
    "": "1:1: error: expected a command",
    "write 1 +\n\n": "1:10: error: expected an expression, but found the end of the text",
    "if true then skip": "1:18: error: expected `else`",
    "write “1”": "1:7: error: expected an expression, but found the curly quote",
    "write 12ab": "1:9: error: expected a space after the number",
    "write 1e999": "1:7: error: expected an expression or a number that a `Real` can hold",
    "skip /* open": "1:13: error: expected `*/`",
    "block Var do : Int = 1 in skip": "1:11: error: expected a name, but found `do`",
    "block Var total : Int = 0\nin read totl": "2:9: error: `totl` is not declared; did you mean",
    "block Var x : Int = x in skip": "1:21: error: `x` is not declared",
    "block Var n : Int = 0 in n := 1.5": "1:31: error: expected the type `Int`, but",
    "write 1; while 1 do skip": "1:16: error: expected the type `Bool`",
    "if true then skip else write 1 + true": "1:32: error: `+` takes two numbers",
    "write true = 1": "1:12: error: `=` takes two numbers or two `Bool`s",
    "write 1 or 2": "1:9: error: `or` takes two `Bool`s",
    "write if true then 1 else false": "1:27: error: expected the type `Int`",
    "block Func f () : Int = 0.5 in skip": "1:25: error: expected the type `Int`",
    "block Func f () : Int = 0 in call f ()": "1:35: error: expected a procedure",
    "block Proc p () = skip in write p ()": "1:33: error: expected a function",
    "block Proc p () = skip in write p": "1:33: error: expected a `Bool`, `Int` or `Real`",
    "block Proc p () = skip in read p": "1:32: error: expected a `Bool`, `Int` or `Real`",
    "block Proc p () = skip in write p = p": "1:35: error: `=` takes two numbers",
    "block Proc p () = skip in p := if true then p else p": "1:45: error: expected a `Bool`",
    "block Proc p () = skip in p := block in return p": "1:48: error: expected a `Bool`",
    "block Proc p () = skip in call p (1)": "1:32: error: `p` takes 0 arguments, but is given 1",
    "block Proc p (n : Int) = skip Proc q (k : Proc(Real)) = skip in call q (p)": (
        "1:73: error: expected the type `Proc(Real)`, but `p` has the type `Proc(Int)`"
    ),
    "block Proc p () = skip Proc q () = skip in p := q": "1:49: error: not stackable",
    "block Proc p () = skip Proc q (k : Proc()) = p := k in skip": "1:51: error: not stackable",
}


def algol(*words, stdin="", engine="compiled"):
    return cli("run", "--engine", engine, "-m", "algol", *words, stdin=stdin)


@pytest.mark.parametrize("command", ["interpret", "run"])
def test_figure_4_prints_104(command, engine):
    assert algol(command, FIGURE_4, engine=engine) == (0, "104.0\n", "")


def test_figure_4_compiles_to_figures_5_and_6():
    calls = re.findall(r"\((?!lambda|let|s\))([\w-]+)([^()]*)", algol("compile", FIGURE_4).stdout)
    operations = [[name, *re.findall(r"\b\d+\b", operands)] for name, operands in calls]
    assert operations == [each.split() for each in FIGURES_5_AND_6.split(",")]


def test_the_residual_program_runs_alone(engine):
    residual = algol("compile", "--to", "peripaton", EXAMPLES / "factorial.alg").stdout
    assert cli("run", "--engine", engine, "-e", residual, stdin="6") == (0, "720\n720\n", "")


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", PROGRAMS)
def test_program(name, way):
    text, output = PROGRAMS[name]
    assert outcome(way, text) == (0, output.replace(" ", "\n") + "\n", "")


@pytest.mark.parametrize("text", STATIC_ERRORS)
def test_static_error(text):
    status, stdout, stderr = outcome("listed", text)
    assert (status, stdout) == (1, "")
    assert stderr.startswith("p.alg:" + STATIC_ERRORS[text])


def test_interpret_finds_an_error_in_code_that_would_not_run():
    status, stdout, stderr = algol("interpret", "-e", "write 1; if true then skip else write x")
    assert (status, stdout) == (1, "")
    assert "1:39: error: `x` is not declared" in stderr


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("stdin", "output", "error"),
    [
        ("true -4\r\n\r\n  2", "true\n-0.5\n", None),
        ("1", "", '2:9: error: expected to read `true` or `false`, but found "1"'),
        ("false 1.5", "false\n", '3:9: error: expected to read an `Int`, but found "1.5"'),
        ("false 1\n", "false\n", "3:17: error: expected to read a `Real`, but the input has ended"),
        ("false 0 1e3", "false\n", "4:12: error: division by zero"),
    ],
)
def test_input(way, stdin, output, error):
    text = """block Var b : Bool = true Var i : Int = 0 Var r : Real = 0
in read b; write b;
   read i; read r;
   write r / i"""
    status, stdout, stderr = outcome(way, text, stdin)
    assert (status, stdout) == (int(bool(error)), output)
    assert stderr.partition("\n")[0] == (f"p.alg:{error}" if error else "")


@pytest.mark.parametrize(
    "text_of",
    [
        lambda n: "; ".join(["if true then write 1 else write 2"] * n),
        lambda n: "write " + " + ".join(["(if true then 1 else 2)"] * n),
        lambda n: "if true then skip else " * n + "skip",
    ],
    ids=["in a sequence", "in a sum", "nested"],
)
def test_conditionals_make_code_of_linear_size(text_of):
    small, large = (len(outcome("listed", text_of(n)).stdout) for n in (100, 200))
    assert large < 2.2 * small


def test_nesting_is_no_limit():
    text = "write " + "1 + (" * 3000 + "1" + ")" * 3000
    assert outcome("executed", text) == (0, "3001\n", "")


LOOP = """block Var n : Int = 0  Proc p () = n := n + 1  Proc q () = skip
          in while n < {} do block Var k : Int = n in if k < 0 then skip else (q := p; call q ())"""


@pytest.mark.parametrize("way", ["interpreted", "executed"])
def test_a_loop_takes_no_memory(way):
    def peak(turns):
        tracemalloc.start()
        try:
            assert outcome(way, LOOP.format(turns)) == (0, "", "")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)
    assert peak(600) < peak(10) + 20_000


def test_a_loop_in_the_residual_program_nests_no_calls():
    residual = outcome("translated", LOOP.format(1000)).stdout
    assert cli("run", "--max-depth", 100, "-e", residual) == (0, "", "")


def test_the_limit_on_nested_calls_names_the_call():
    program = """import algol.faults import algol.store import sources
        def guard = (guardFor (faultIn new Source["p.alg", "call p ()"]))
        (guard 5 <new Store[emptyStore.top, new Frame[1, 0, 0, {}]]>).frame.calls"""
    assert cli("run", "-e", program.format(499_999)) == (0, "499999\n", "")
    status, _, stderr = cli("run", "-e", program.format(500_000))
    assert status == 3
    assert stderr.startswith("p.alg:1:6: error: reached the limit of 500,000 nested calls")


@pytest.mark.parametrize("command", ["interpret", "run"])
def test_the_limit_on_depth_names_the_call(command):
    text = "block Func f (n : Int) : Int = 1 + f (n + 1) in write f (0)"
    status, _, stderr = cli("run", "--max-depth", 300, "-m", "algol", command, "-e", text)
    assert status == 3 and "stdlib" not in stderr
    assert stderr.startswith("<inline>:1:36: error: reached the depth limit of 300")


def test_conditionals_inside_operations_are_typed_once():
    """Typing each again for every enclosing one would take more steps than are allowed here."""
    text = "write " + "if true then 1 + (" * 150 + "0.5" + ") else 0" * 150
    outcome = cli("run", "--max-steps", 300_000, "-m", "algol", "interpret", "-e", text)
    assert outcome == (0, "150.5\n", "")


def test_an_odd_file_name_stays_text(tmp_path):
    path = tmp_path / 'a "b" \\ c.alg'
    path.write_text("write 1 / 0", "utf-16")
    residual = algol("compile", "--to=peripaton", path).stdout
    assert cli("run", "-e", residual) == (1, "", f"{path}:1:9: error: division by zero\n")


def test_a_program_on_standard_input():
    primes = algol("run", "-", stdin=(EXAMPLES / "primes.alg").read_text("utf-8")).stdout
    assert primes.split() == ["2", "3", "5", "7", "11", "13", "17", "19", "23", "29"]


def test_a_missing_file():
    assert algol("run", "absent.alg") == (1, "", "absent.alg: error: no such file\n")


@pytest.mark.parametrize(
    "words", ["", "walk p.alg", "run", "run a b", "run -x", "run --to scheme a", "compile --to c a"]
)
def test_wrong_usage(words):
    status, stdout, stderr = algol(*words.split())
    assert (status, stdout) == (2, "")
    assert "usage: peripaton run -m algol" in stderr


def test_help_has_examples():
    status, stdout, _ = algol("--help")
    files = re.findall(r"examples/\S+", stdout)
    assert status == 0 and files and all((ROOT / file).exists() for file in files)


def test_code_with_no_guard_keeps_to_the_limit_on_nested_calls():
    program = """import algol.store
        def call = fn s -> (updateBasePointer (pushBasePointer (pushLink s.frame <s>)) <0>)
        (call new Store[emptyStore.top, new Frame[1, 0, 0, {}]]).frame.calls"""
    assert cli("run", "-e", program.format(499_999)) == (0, "500000\n", "")
    status, _, stderr = cli("run", "-e", program.format(500_000))
    assert status == 3 and "500,000 nested calls" in stderr
