"""`peripaton run -m tdpe`, and the errors of `residualize`."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.partial_evaluation.support import outcome
from tests.support import ROOT, cli

RESIDUALS = {
    r"\x.x : a -> a": r"\a0.a0",
    r"\x₁\x₂.x₁ : a -> b -> a": r"\a0.\b1.a0",
    r"\x.x : (a -> b) -> a -> b": r"\f0.\a1.f0 a1",
    r"\x.x : a * b * c -> a * (b * c)": r"\p0.(fst p0, (fst (snd p0), snd (snd p0)))",
    r"λp.(snd p, fst p) : α × β → β × α": r"\p0.(snd p0, fst p0)",
    r"let s = \f g x.f x (g x); k = \x y.x in s k k : a -> a": r"\a0.a0",
    r"let two = 2 in two two : (a => a) -> a -> a": r"\f0.\a1.f0 (f0 (f0 (f0 a1)))",
    r"2 : (a -> a) -> a -> a": r"\f0.\a1.let a2 = f0 a1 in f0 a2",
    r"\f x.(\y.x) (f x) : (a -> b) -> a -> a": r"\f0.\a1.let b2 = f0 a1 in a1",
    r"\f x.(\y.x) (f x) : (a => b) -> a -> a": r"\f0.\a1.a1",
    r"\f x.(\y.(y, y)) (f x) : (a -> b) -> a -> b * b": r"\f0.\a1.let b2 = f0 a1 in (b2, b2)",
    r"\g f.g (\x.f (f x)) : ((a -> a) -> b) -> (a -> a) -> b": (
        r"\f0.\f1.f0 (\a2.let a3 = f1 a2 in f1 a3)"
    ),
}

ERRORS = {
    r"\x.x": "1:5: error: expected a term or `:`",
    r"\x.x : a ->": "1:12: error: expected a type",
    r"\x.y : a -> a": "1:4: error: `y` is not bound",
    r"\x.x : a -> b": "1:4: error: `x` has the type `a`, but here it needs the type `b`",
    r"\x.x : a": "1:1: error: this function has the type `?1 -> ?2`, but here it needs",
    r"\x.(x, x) : a -> a": "1:4: error: this pair has the type `?1 * ?2`",
    r"let w = \x.x x in w w : a": "1:14: error: `x` has the type `?1 -> ?2`",
    r"\f.let g = f in (g, g) : a -> a * b": "1:21: error: `g` has the type `a`",
    r"100001 : a": "1:1: error: expected a term or a numeral up to 100000",
}


@pytest.mark.parametrize("text", RESIDUALS)
def test_residual_program(text):
    assert outcome("residualized", text) == (0, RESIDUALS[text] + "\n", "")


@pytest.mark.parametrize("text", RESIDUALS)
def test_a_residual_program_is_its_own(text):
    again = RESIDUALS[text] + " :" + text.partition(":")[2]
    assert outcome("residualized", again).stdout == RESIDUALS[text] + "\n"


@pytest.mark.parametrize("text", ERRORS)
def test_error(text):
    status, stdout, stderr = outcome("residualized", text)
    assert (status, stdout) == (1, "")
    assert stderr.startswith("<inline>:" + ERRORS[text])


SUMS_AND_PRODUCTS = st.recursive(
    st.integers(0, 3).map(lambda n: (str(n), n)),
    lambda parts: st.one_of(
        st.builds(lambda a, b: (f"(plus {a[0]} {b[0]})", a[1] + b[1]), parts, parts),
        st.builds(lambda a, b: (f"(times {a[0]} {b[0]})", a[1] * b[1]), parts, parts),
    ),
    max_leaves=5,
)


@given(SUMS_AND_PRODUCTS, st.sampled_from(["->", "=>"]))
def test_church_arithmetic(example, arrow):
    term, count = example
    definitions = r"let plus = \m n f x.m f (n f x); times = \m n f.m (n f) in"
    residual = outcome("residualized", f"{definitions} {term} : (a {arrow} a) -> a -> a").stdout
    assert residual.startswith(r"\f0.\a1.") and residual.count("f0 ") == count


def test_the_peripaton_module_runs(engine):
    path = ROOT / "examples" / "partial_evaluation" / "power.tdpe"
    words = ["run", "--engine", engine, "-m", "tdpe", "residualize", "--to", "peripaton", path]
    program = cli(*words).stdout + "(((residual fn p -> p.first * p.second) 1) 5)"
    assert cli("run", "-e", program) == (0, "125\n", "")


def test_a_long_type_is_not_searched_at_each_level():
    text = "\\x.(" + ", ".join(["x"] * 300) + ") : a -> " + " * ".join(["a"] * 300)
    status, stdout, _ = cli("run", "--max-steps", 200_000, "-m", "tdpe", "residualize", "-e", text)
    assert (status, stdout.count("a0")) == (0, 301)


def test_usage():
    assert "examples:" in cli("run", "-m", "tdpe", "--help").stdout
    assert cli("run", "-m", "tdpe", "residualize").status == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ('fn f -> (f 1) <(typeOf "a -> a")>', "a value of base type is invoked"),
        ('fn x -> [x] <(typeOf "a -> a")>', "a `Cons` stands where the type has the base `a`"),
        ('fn x -> x <"a -> a">', "expected a type, but found a `String`"),
        ('0 <new Function[[], (typeOf "a")]>', "a function takes from 1 to 6 arguments, not 0"),
    ],
)
def test_a_wrong_type_is_an_error(arguments, message):
    status, _, stderr = cli("run", "-e", f"import tdpe import tdpe.types (residualize {arguments})")
    assert status == 1 and message in stderr
