"""`rec`, the options for other notations, and the warnings that point to them."""

import re

import pytest
from hypothesis import given

from tests.lambda_calculus.oracles import terms
from tests.support import ROOT, cli
from translators.lambda_calculus.parser import parse
from translators.lambda_calculus.prelude import prelude_definitions
from translators.lambda_calculus.printer import print_term

FACTORIAL = r"f = \n.ISZERO n (\_.1) (\_.MULT n (f (PRED n))) I"
COMMANDS = [["run"], ["run", "--engine", "reference"], ["check"], ["step"], ["translate"]]
COMMANDS += [["dispatch"], ["lower", "--remove", "lets"], ["lambda"], ["lambda", "--trace"]]
COMMANDS += [["lambda", "--count"], ["lambda", "--by-value"]]


def result(text, *options):
    status, stdout, stderr = cli("lambda", *options, "-e", text)
    assert (status, stderr) == (0, "")
    return stdout.removesuffix("\n")


def warnings(text, *options):
    """Each warning's code, the text that it marks, and its hint."""
    status, _, stderr = cli("check", "--from", "lambda", *options, "-e", text)
    assert status == 0
    found = re.findall(r"\[([\w-]+)\]\n  \d+ \| (.*)\n +\| ( *)(\^+)\n  hint: (.*)", stderr)
    assert len(found) == stderr.count("warning:")
    return [(code, line[len(gap) :][: len(marks)], hint) for code, line, gap, marks, hint in found]


@pytest.mark.parametrize(
    "options", [[], ["--by-value"], ["--strategy", "name"], ["--strategy", "value"]]
)
def test_recursion_under_each_strategy(options):
    options = ["--prelude", "--as", "number", *options]
    assert result(f"rec {FACTORIAL}\nf 3; let rec {FACTORIAL} in f 2", *options) == "6\n2"
    assert result(f"{FACTORIAL}\nf 3; let {FACTORIAL} in f 2", "--recursive", *options) == "6\n2"


def test_recursion_cannot_end_in_applicative_order():
    command = ["lambda", "--strategy", "applicative", "-e"]
    status, _, stderr = cli(*command, r"rec f = \x.f; g = f; (\x.a) g")
    assert status == 3
    assert "1:9: error: a recursive binding never ends in applicative order" in stderr
    assert cli(*command, r"rec f = \x.f; let rec g = \x.x in g a") == (0, "a\n", "")


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (r"let rec = \x.x in rec a", [], "a"),
        ("rec = a; rec rec", [], "a a"),
        ("rec\nf = a\nf", [], "rec\na"),
        (r"let rec rec = \b.b a (rec \x y.x) in rec \x y.y", [], "a"),
        (r"Y = no; let a = b; rec f = \c.c a (f \x y.x) in f \x y.y", [], "b"),
        (r"let f = a in let f = \b.b c (f \x y.x) in f \x y.y", [], r"a \x.\y.x"),
        (r"let f = a in let f = \b.b c (f \x y.x) in f \x y.y", ["--recursive"], "c"),
        (r"let f = \f.f in f a", ["--recursive", "--count"], "2"),
        ("(λxyz.xz(yz))(λxy.x)(λxy.x)a", ["--letters"], "a"),
        ("(λx₁x2x'x_i.x_ix'x2x₁)abcd", ["--letters"], "d c b a"),
        ("true = λxy.x; let rec go = λn.n in go(true ab)", ["--letters"], "a"),
        ("(λαβ.βα)xFoo", ["--letters"], "Foo x"),
        ("(λe\u0301y.yé)ab", ["--letters"], "b a"),
        ("(λx′y.x'yx′)ab", ["--letters"], "a b a"),
        ("(λx′.x' y′) a", [], "a y'"),
        ("2fx", ["--letters"], "f (f x)"),
        ("TRUE = a; NOT FALSE TRUE b", ["--prelude"], "a"),
        ("0 = a; LENGTH NIL b 0", ["--prelude"], "a"),
        (r"(\K.K) a", ["--prelude"], "a"),
    ],
)
def test_readings(text, options, expected):
    assert result(text, *options) == expected


@given(terms(("x", "y")))
def test_letters_reads_a_term_with_its_spaces_removed(term):
    text = re.sub(r"[\w']{2,}", lambda name: f"v{len(name[0])}'", print_term(term))
    assert parse(text.replace(" ", ""), letters=True) == parse(text)


@pytest.mark.parametrize("options", [[], ["--by-value"]])
def test_the_prelude_computes(options):
    pairs = [(m, n) for m in range(4) for n in range(4)]
    numbers = {f"PLUS {m} {n}": m + n for m, n in pairs} | {f"POW {m} {n}": m**n for m, n in pairs}
    numbers |= {f"MULT {m} {n}": m * n for m, n in pairs}
    numbers |= {f"SUB {m} {n}": max(m - n, 0) for m, n in pairs}
    numbers |= {"SUCC 4": 5, "FST (PAIR 1 2)": 1, "SND (PAIR 1 2)": 2, "IF FALSE 1 2": 2}
    numbers |= {"HEAD (TAIL l)": 2, "LENGTH (APPEND l l)": 6, "FOLD PLUS 0 (MAP SUCC l)": 9}
    numbers |= {"FOLD MULT 1 (FILTER (LT 1) l)": 6, "B SUCC (W MULT) 3": 10, "C SUB 1 3": 2}
    truths = {f"LEQ {m} {n}": m <= n for m, n in pairs} | {f"EQ {m} {n}": m == n for m, n in pairs}
    for p, q in [(p, q) for p in (True, False) for q in (True, False)]:
        for name, value in (("AND", p and q), ("OR", p or q), ("XOR", p != q)):
            truths[f"{name} {p} {q}".upper()] = value
    truths |= {"ISNIL NIL": True, "NULL l": False, "ISZERO 0": True, "S K K (U I TRUE)": True}
    for kind, table in (("number", numbers), ("boolean", truths)):
        text = "\n".join(["l = CONS 1 (CONS 2 (CONS 3 NIL))", *table])
        printed = result(text, "--prelude", "--as", kind, *options).split()
        assert dict(zip(table, printed, strict=True)) == {
            term: str(value).lower() for term, value in table.items()
        }


@pytest.mark.parametrize("combinator", ["Y", "Z", "Θ"])
def test_the_fixed_point_combinators(combinator):
    text = rf"{combinator} (\f n.ISZERO n done (more (f (PRED n)))) 2"
    assert result(text, "--prelude") == "more (more done)"


def test_the_prelude_is_a_file_that_users_can_read_and_use():
    text = cli("lambda", "--show-prelude").stdout
    assert result(text + "S K K a") == "a"
    page = (ROOT / "docs/papers/lambda.md").read_text("utf-8")
    assert [name for name in prelude_definitions() if not re.search(f"`{name}[` ]", page)] == []


def test_a_limit_inside_the_prelude_is_reported_at_the_use():
    for command in ("lambda", "run"):
        stderr = cli(command, "--prelude", "--max-steps", 9, "-e", "I OMEGA").stderr
        assert stderr.startswith("<inline>:1:3: error: reached the limit of 9 steps")


@pytest.mark.parametrize(
    ("text", "code", "marked", "mend"),
    [
        (r"let loop = \x.loop x in loop a", "missing-rec", "loop", "`let rec loop"),
        (r"fact = \n.g (fact n) (fact n); fact", "missing-rec", "fact", "--recursive"),
        (r"even = \n.odd n; odd = \n.even n; even", "defined-below", "odd", "above"),
        ("let a = b; b = c in a", "defined-below", "b", "above"),
        ("λxy.x", "joined-letters", "xy", r"`\x y.`, or give --letters"),
        ("λxyz.xz(yz)", "joined-letters", "xyz", "--letters"),
        ("λfx.f(fx)", "joined-letters", "fx", "--letters"),
        ("λwyx.y(wyx)", "joined-letters", "wyx", "--letters"),
        ("λht.h", "joined-letters", "ht", "--letters"),
        ("(λxy.xy)y", "joined-letters", "xy", "--letters"),
        ("λpab.pab", "joined-letters", "pab", "--letters"),
        ("(λxy.z) a b", "joined-letters", "xy", "--letters"),
        ("λx₁x₂.x₁", "joined-letters", "x₁x₂", "--letters"),
        ("λx.xx", "joined-letters", "xx", "`x x`, or give --letters"),
        ("(λx.xy) z", "joined-letters", "xy", "--letters"),
        ("(λx.x)yz", "joined-letters", "yz", "--letters"),
        ("λx.Mx", "joined-letters", "Mx", "`M x`"),
        ("λh.hx", "joined-letters", "hx", "`h x`"),
        ("λx.xM", "joined-letters", "xM", "`x M`"),
        ("λx.xMN", "joined-letters", "xMN", "`x M N`"),
        ("(λxx.x) a b", "joined-letters", "xx", r"`\x x.`"),
        ("(λMN.M) a b", "joined-letters", "MN", r"`\M N.`"),
        ("SKK", "joined-letters", "SKK", "`S K K`; --prelude"),
        ("(lambda (x) x)", "foreign-keyword", "lambda", r"`\x.x`"),
        (r"\lambda x.x", "foreign-keyword", "lambda", "LaTeX"),
        (r"\c.if c then a else b", "foreign-keyword", "then", "`c a b`"),
        ("S K K", "missing-prelude", "S", "--prelude"),
        ("K A B", "missing-prelude", "K", "--prelude"),
        ("f TRUE", "missing-prelude", "TRUE", "--prelude"),
    ],
)
def test_a_misreading_gets_one_warning_with_its_mend(text, code, marked, mend):
    [(found_code, found_text, hint)] = warnings(text)
    assert (found_code, found_text) == (code, marked)
    assert mend in hint


@pytest.mark.parametrize(
    ("text", "option", "marked", "mend"),
    [
        ("MUL 2 3", "--prelude", "MUL", "`MULT`"),
        ("succ 2", "--prelude", "succ", "`SUCC`"),
        (r"PLUS = \m.PLUS m; PLUS", "--prelude", "PLUS", "rec"),
        ("SKK a", "--prelude", "SKK", "`S K K`"),
        ("SUCC0", "--prelude", "SUCC0", "`SUCC 0`"),
        ("λp.NOTp", "--prelude", "NOTp", "`NOT p`"),
        ("SUCC ZERO", "--prelude", "ZERO", "`0`"),
        ("(λMN.NM)ab", "--letters", "MN", r"`\M N.`"),
        ("xy = a; λxy.x", "--letters", "xy", r"`\x y.`"),
        ("λn.succ n", "--letters", "succ", "stays whole"),
        ("(lambda (x) x)", "--letters", "lambda", r"`\x.x`"),
    ],
)
def test_a_misreading_under_an_option(text, option, marked, mend):
    [(_, found_text, hint)] = warnings(text, option)
    assert found_text == marked
    assert mend in hint


def test_ordinary_open_terms_get_no_warning():
    ordinary = r"""
(\x0.\x1.x0 free) other;  \xs.cons x xs;  \ab.ab \a.\b.a;  \yes no.yes;  \x xs.x;  \x.xs
\n.nil;  \f.foo;  \f.if f a b;  \acc.f acc a;  \ignored.e;  \arg.g arg;  \x.max x y;  \count.cuont
(\x y.x) A B;  3 S Z;  M N;  Cons a Nil;  \n.Succ n;  f(foo);  \_.a;  \x.x_1
\x.aux x;  \f.buf f;  \ID.ID A;  \ll.ll l;  \NIL.a;  \i.id i
let x = a in let x = f x in x;  let f = \f.f in f
"""
    assert warnings(ordinary) == []
    assert warnings("FIRST (PAIR first second)", "--prelude") == []
    assert cli("check", *(ROOT / "examples").glob("*.lam")) == (0, "", "")


def test_warnings_are_few():
    assert len(warnings("\n".join(f"f{n} = f{n}" for n in range(50)))) == 20


@pytest.mark.parametrize("command", COMMANDS, ids=" ".join)
def test_every_command_warns_and_takes_the_options(command):
    for _ in range(2):  # A second run may come from the cache.
        status, _, stderr = cli(*command, "--from", "lambda", "-e", "λxy.xy")
        assert (status, stderr.count("warning:")) == (0, 1)
    status, _, stderr = cli(
        *command, "--letters", "--prelude", "--recursive", "-e", "f=λxy.f;λx.K(λy.x)"
    )
    assert (status, stderr) == (0, "")


def test_the_cache_tells_notations_apart():
    runs = [
        cli("run", "--from", "lambda", *o, "-e", r"\foo.foo").stdout for o in ([], ["--letters"])
    ]
    assert runs == ["new cla0[]\n", "new cla2[]\n"]


def test_the_options_are_refused_for_another_language():
    status, _, stderr = cli("run", "--letters", ROOT / "examples/peano.vc")
    assert status == 2
    assert "--letters is for lambda terms, and this is VisiCalc" in stderr
