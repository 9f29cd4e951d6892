"""`peripaton run -m rewriting`, and the module against a definition written in Python."""

import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import peripaton
from peripaton.stdlib_files import LIBRARY, module_file
from tests.product.test_fuzzing import mutate
from tests.support import ROOT, cli
from tests.test_programs import expected_output, name_of

EXAMPLES = sorted((ROOT / "examples/rewriting").glob("*.prs"))


def rewriting(*arguments, stdin="", options=()):
    return cli("run", *options, "-m", "rewriting", *arguments, stdin=stdin)


@pytest.mark.parametrize("path", EXAMPLES, ids=name_of)
def test_examples(path):
    assert rewriting("reduce", path) == (0, expected_output(path), "")


def test_terms_print_as_they_read():
    terms = ["f([], [a, b | c], \"x\\n\", '+'(1, 2), apply-cont, γ, #1.x)", "cons(a)"]
    assert rewriting("reduce", "-", *terms) == (0, "\n".join(terms) + "\n", "")


def test_rules_inline_and_names_in_nfc():
    assert rewriting("reduce", "-e", "e\u0301 -> b", "f(\u00e9)") == (0, "f(b)\n", "")


def test_an_error_with_a_vast_term_is_brief():
    rules = "d(0, X) -> error(X); d(s(N), X) -> d(N, p(X, X))"
    status, _, stderr = rewriting("reduce", "-e", rules, f"d({'s(' * 40}0{')' * 40}, a)")
    assert status == 1
    assert re.match(r".*ends in error\((p\(){40}a, a\), p\(a.{104}\.\.\.\n", stderr)


def test_trace():
    script = "a → b\npriority -1; last: f(X,\n  _) ->\n  X // a comment\nf(a, a); b"
    trace = "f(a, a)\n  1    -> f(b, a)\n  1    -> f(b, b)\n  last -> b\n\nb\n"
    assert rewriting("trace", "-", stdin=script) == (0, trace, "")


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("f(X ^-> a", "expected `,` or `)`"),
        ("f(X) -> ^Y", "the left side does not bind `Y`"),
        ("f(_) -> ^_", "the left side does not bind `_`"),
        ("^X -> a", "a left side cannot be a variable"),
        ("f(^X)", "a term to reduce cannot have a variable"),
        ("a -> b^", "there is no term to reduce"),
        ("a -> error(no); ^f(a)", "the reduction ends in error(no)"),
    ],
)
def test_errors(marked, cause):
    status, _, stderr = rewriting("reduce", "-", stdin=marked.replace("^", ""))
    assert status == 1
    assert stderr.startswith(f"<stdin>:1:{marked.index('^') + 1}: error: {cause}")


def test_exactly_so_many_steps_are_allowed():
    script = "a -> b; b -> c; a"
    assert rewriting("reduce", "--max-steps", 2, "-", stdin=script) == (0, "c\n", "")
    status, stdout, stderr = rewriting("trace", "--max-steps", 1, "-", stdin=script)
    assert (status, stdout) == (3, "a\n  1 -> b\n")
    assert stderr.startswith("<stdin>:1:17: error: no normal form after 1 step")


def test_usage_and_files():
    assert "examples:\n  peripaton run -m rewriting" in rewriting("--help").stdout
    assert rewriting("reduce").status == 2
    assert rewriting("reduce", "absent.prs").status == 1


def test_steps_grow_linearly():
    """Quadratic work would need more steps than are allowed here."""
    number = "s(" * 800 + "0" + ")" * 800
    outcome = rewriting(
        "reduce", EXAMPLES[0], f"plus(0, {number})", options=["--max-steps", 400_000]
    )
    assert outcome == (0, number + "\n", "")


def test_mutated_systems():
    chance = random.Random(0)
    for _ in range(settings().max_examples // 5):
        script = mutate(chance.choice(EXAMPLES).read_text("utf-8"), chance)
        status, _, stderr = rewriting("trace", "--max-steps", 30, "-", stdin=script)
        assert status == 0 or re.match(r"<stdin>(:\d+:\d+)?: error: ", stderr), script


# A term is a variable's name, or a tuple of a functor and its arguments.
def terms(*leaves):
    return st.recursive(
        st.sampled_from([("a",), ("b",), *leaves]),
        lambda inner: st.tuples(st.just("f"), inner) | st.tuples(st.just("g"), inner, inner),
        max_leaves=4,
    )


def subterms(term):
    inner = () if isinstance(term, str) else term[1:]
    return [term, *(each for argument in inner for each in subterms(argument))]


@st.composite
def shrinking_rules(draw):
    """The right side is a constant or a part of the left, so every reduction ends."""
    argument = st.sampled_from("XY") | terms("X", "Y")
    left = draw(st.tuples(st.just("f"), argument) | st.tuples(st.just("g"), argument, argument))
    return (
        draw(st.integers(0, 2)),
        left,
        draw(st.sampled_from([("a",), ("b",), *subterms(left)[1:]])),
    )


def text_of(term):
    if isinstance(term, str) or len(term) == 1:
        return term[0]
    return f"{term[0]}({', '.join(map(text_of, term[1:]))})"


def matches(pattern, term, bindings):
    if isinstance(pattern, str):
        return bindings.setdefault(pattern, term) == term
    pairs = zip(pattern[1:], term[1:], strict=False)
    return pattern[0] == term[0] and all(matches(*pair, bindings) for pair in pairs)


def substitute(term, bindings):
    if isinstance(term, str):
        return bindings[term]
    return (term[0], *(substitute(each, bindings) for each in term[1:]))


def step(term, rules):
    for index in range(1, len(term)):
        if inner := step(term[index], rules):
            return inner[0], (*term[:index], inner[1], *term[index + 1 :])
    for number, (_, left, right) in sorted(enumerate(rules, 1), key=lambda rule: -rule[1][0]):
        if matches(left, term, bindings := {}):
            return str(number), substitute(right, bindings)
    return None


@pytest.fixture(scope="module")
def module():
    return peripaton.load(module_file(LIBRARY, "rewriting"))


@settings(max_examples=settings().max_examples // 2)
@given(st.lists(shrinking_rules(), min_size=2, max_size=6), terms(), terms())
def test_steps_are_innermost_and_by_priority(module, rules, first, second):
    term = ("f", ("g", first, second))
    text = "".join(f"priority {p}; {text_of(a)} -> {text_of(b)}\n" for p, a, b in rules)
    start, system = module.term(text_of(term)), module.system(text)
    expected = []
    while taken := step(term, rules):
        name, term = taken
        expected.append((name, text_of(term)))
    traced = [(pair.first, module.termText(pair.second)) for pair in module.trace(start, system)]
    assert traced == expected
    assert module.termText(module.reduce(start, system)) == text_of(term)
