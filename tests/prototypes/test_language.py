"""`peripaton run -m prototypes`."""

import random
import re

import pytest
from hypothesis import settings

import peripaton
from tests.product.test_fuzzing import mutate
from tests.support import ROOT, cli


def prototypes(*arguments, stdin="", options=()):
    return cli("run", *options, "-m", "prototypes", *arguments, stdin=stdin)


def test_meanings():
    path = ROOT / "tests/prototypes/meanings.pro"
    expected = "".join(re.findall(r"// expect: (.*\n)", path.read_text("utf-8")))
    assert prototypes("run", path) == (0, expected, "")


def test_reference_engine():
    program = "let o = new { f(n) { n + 1 } }; print(o.f(1))"
    assert prototypes("run", "-", stdin=program, options=["--engine", "reference"]) == (
        0,
        "2\n",
        "",
    )


# Each program has `^` where the error is.
ERRORS = [
    ("print(1 +^)", "expected an expression, but found `)`"),
    ("let ^let = 1", "expected a name, but found `let`"),
    ("new { x = 1^, y = 2 }", "expected an operator, `;`, the end of the line or `}`"),
    ("print(^“a”)", "expected an expression or `)`, but found the curly quote"),
    ("root.f(" * 40 + "^", "expected an expression or `)`"),
    ("let total = 1; ^totl", "unknown name `totl`; did you mean `total`?"),
    ("let n = 1; ^n-n", "unknown name `n-n`; to subtract"),
    ("let a = 1; let ^a = 2", "`a` is defined already"),
    ("method(a, ^a) {}", "two parameters are called `a`"),
    ("^bmo := 1", "`bmo` is a kernel object"),
    ("let a = new ^b {}; let b = new a {}", "`b` is used before its `let` has run"),
    ("1 ^/ 0", "division by zero"),
    ('1 ^+ "a"', 'expected a number, but found `"a"`'),
    ("if ^1 { 2 }", "a condition must be true or false"),
    ('^fail("no", 1)', "no 1"),
    ("let o = new { colour = 1 }; o.^color", "`o` has no slot `color`; did you mean `colour`?"),
    ("let o = new { metaobject = new {} }; o.^x", "has no slot `lookup`"),
    ("let o = new { metaobject = new bmo {} }; o.^x", "`o` has no slot `x`"),
    ("let f = method(a) {}; f^(1, 2)", "`f` takes 1 argument, but is given 2"),
    (
        "let o = new { metaobject = new { lookup(s, o) { bmo.lookup(s, o) } }; f() {} }; o.^f(1)",
        "`o.f` takes 0 arguments, but is given 1",
    ),
    ("let o = new {}; o.^x := 1", "`o` has no slot `x`, and cannot gain one"),
    ("root.^name(0)", "`root` has no slot 0"),
    ("^new { x = 1; x = 2 }", "the slot `x` is given twice"),
    ("^new { metaobject = 1 }", "`metaobject` must be an object"),
    ("root.^new-initials([1])", "an initform is a list of [name, value]"),
    ("bmo.^lookup := 1", "the slot `lookup` of `bmo` is the kernel's"),
    ("let a = new {}; let b = new a {}; a.^parent := b", "a cycle of parents: a -> b -> a"),
    ("let a = new {}; a.^contents-put(2, a)", "a cycle of meta-objects: a -> a"),
    ("let m = method() {}; m.apply := m; m^()", "infinite meta-regression: applying `m`"),
    (
        "let l = method(s, o) {}; let mo = new { lookup = l }; l.metaobject := mo; l.^size",
        "infinite meta-regression: applying `l`",
    ),
    ("ba.^apply(1)", "`ba` takes 3 arguments, but is given 1"),
    ("ba.^apply(bl, [1, 2, ik], ik)", "the arguments must be a list"),
    ("ba.^apply(1, [1, [], ik], ik)", "`1` is no method"),
    ("ba.^apply(method() {}, [1, [], 7], ik)", "`7` has no slot `apply-cont`"),
]


@pytest.mark.parametrize(("marked", "cause"), ERRORS, ids=lambda text: text[:30])
@pytest.mark.parametrize("direct", [True, False], ids=["direct", "rewriting"])
def test_errors(library, marked, cause, direct):
    with pytest.raises(peripaton.Error) as raised:
        library.printed(marked.replace("^", ""), direct)
    report = str(raised.value).splitlines()[0]
    assert report.startswith(f"<inline>:1:{marked.index('^') + 1}: error: ")
    assert cause in report


@pytest.mark.parametrize("program", ["let m = method() {}; m.apply := m; m()", "root.absent"])
def test_a_trace_ends_in_the_same_error(program):
    traced, run = prototypes("trace", "-", stdin=program), prototypes("run", "-", stdin=program)
    assert (traced.status, traced.stderr) == (1, run.stderr)


APPLY = "let f = method() { f() }; f.apply := method(r, a, k) { "


@pytest.mark.parametrize(
    "program",
    [
        "let f = method() { 1 + f() }; f()",
        "new { metaobject = new { lookup(s, o) { o.size } } }.size",
        "let o = new { apply(r, a, k) { k.apply-cont(o()) } }; o()",
        APPLY + "let go = method() { k.apply-cont(1 + f()) }; go() }; f()",
        APPLY + "ba.apply(self, [r, a, new { apply-cont(v) { k.apply-cont(v) } }], ik) }; f()",
        "let link = new ik { next = none };"
        + (APPLY + "let l = link.clone; l.next := k; ba.apply(self, [r, a, l], ik) }; f()"),
        APPLY + '}; bmo.lookup("apply", f).apply := method(r, a, k) { 1 + f() }; f()',
    ],
)
def test_runaway_recursion_meets_the_limit(program):
    status, _, stderr = prototypes("run", "--max-depth", 100, "-", stdin=program)
    assert status == 3
    assert re.match(r"<stdin>:1:\d+: error: more than 100 ", stderr)


def test_tail_sends_do_not_wait():
    program = "let f = method(n) { if n == 0 { 0 } else { f(n - 1) } }; print(f(200))"
    assert prototypes("run", "--max-depth", 2, "-", stdin=program) == (0, "0\n", "")


@pytest.mark.parametrize(
    "program",
    [
        """let f = method(n) { if n == 0 { 0 } else { f(n - 1) } }
        f.apply := method(r, a, k) { ba.apply(self, [r, a, k], ik) }
        print(f(30))""",
        """let same = method(n) { n }
        let f = method(n) {
          if n == 0 { print(0) } else { same.apply(self, [n], new { apply-cont(v) { f(v - 1) } }) }
        }
        f(30)""",
    ],
    ids=["under an apply method", "through continuations"],
)
def test_nor_do_reflective_loops(program):
    assert prototypes("run", "--max-depth", 5, "-e", program) == (0, "0\n", "")


def test_an_error_with_a_vast_list_is_brief():
    status, _, stderr = prototypes("run", "-e", "let a = []; " + "a := [a, a]; " * 70 + "a.x")
    assert status == 1 and f"`{'[' * 60}...` has no slot `x`" in stderr


def test_variables_are_compared_in_nfc():
    assert prototypes("run", "-e", "let \u00e9 = 1; print(e\u0301)") == (0, "1\n", "")


@pytest.mark.parametrize(
    "program",
    [
        "print(" + "1+" * 800 + "0)",
        "print(" + "(1+" * 800 + "0" + ")" * 801,
        "let o = new { f(n) { if n == 0 { 0 } else { 1 + self.f(n - 1) } } }; print(o.f(800))",
    ],
    ids=["long", "nested", "recursive"],
)
def test_steps_grow_linearly(program):
    """Quadratic work would need more steps than are allowed here."""
    options = ["--max-steps", 1_000_000]
    assert prototypes("run", "-", stdin=program, options=options) == (0, "800\n", "")


def test_usage_and_files():
    assert "examples:\n  peripaton run -m prototypes" in prototypes("--help").stdout
    assert prototypes("run").status == prototypes("run", "--only", "s", "-").status == 2
    status, _, stderr = prototypes("run", "absent.pro")
    assert (status, stderr.split(": ")[:2]) == (1, ["absent.pro", "error"])


def test_mutated_programs():
    chance = random.Random(0)
    samples = [path.read_text("utf-8") for path in sorted(ROOT.glob("examples/prototypes/*.pro"))]
    for _ in range(settings().max_examples // 5):
        program = mutate(chance.choice(samples), chance)
        status, _, stderr = prototypes("run", "-", stdin=program, options=["--max-steps", 300_000])
        assert status in (0, 3) or re.match(r"<stdin>(:\d+:\d+)?: error: ", stderr), program
