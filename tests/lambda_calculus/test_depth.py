"""No pass may lean on the C stack, or take quadratic time."""

import gc

import pytest

from tests.support import cli
from translators.lambda_calculus.definitions import read_file
from translators.lambda_calculus.printer import print_term
from translators.lambda_calculus.translation import Translator
from visicalc.source import Source

DEPTH = 100_000


@pytest.fixture(autouse=True)
def without_collections():
    gc.disable()
    yield
    gc.enable()


def test_nested_arguments_are_their_own_normal_form():
    text = "f (" * DEPTH + "f x" + ")" * DEPTH
    assert cli("lambda", "-", stdin=text) == (0, text + "\n", "")


@pytest.mark.parametrize(
    ("text", "classes"),
    [("\\x." * DEPTH + "x", DEPTH), ("\\x.x" + " x" * DEPTH, 1)],
    ids=["abstractions", "a long application"],
)
def test_printing_and_translating(text, classes):
    file = read_file(Source(text))
    assert print_term(file.terms[0].term) == text
    translator = Translator(file, file.terms)
    translator.translate(file.terms[0])
    assert len(translator.classes) == classes


def test_a_long_chain_of_definitions():
    chain = "".join(f"d{n + 1} = f d{n}\n" for n in range(3000))
    assert cli("lambda", "-e", chain + "d3000").stdout.count("f") == 3000


def test_deep_evaluation():
    text = rf"{DEPTH} (\b.b (\x y.y) \x y.x) \x y.x"
    assert cli("lambda", "--as", "boolean", "-e", text) == (0, "true\n", "")


def test_a_deep_closure():
    text = rf"{DEPTH} (\a b.a) \x.x"
    assert cli("lambda", "--by-value", "-e", text).stdout == "\\b." * DEPTH + "\\x.x\n"


def test_many_binders_that_must_all_be_renamed():
    count = 20_000
    printed = cli("lambda", "-e", rf"{count} (\more seen x.more (seen x)) (\seen.seen) f").stdout
    names = ["x", *(f"x{n}" for n in range(1, count))]
    assert printed == "".join(f"\\{name}." for name in names) + f"f {' '.join(names)}\n"


def test_nesting_past_the_limit_is_refused():
    status, _, stderr = cli("lambda", "-", stdin="(" * 2 * DEPTH)
    assert status == 3
    assert "100,000 levels of nesting" in stderr
