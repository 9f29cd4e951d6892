"""The grammar, the printer, and the parser on broken text."""

import contextlib
import logging
import re

import lark
import pytest
from hypothesis import given
from hypothesis import strategies as st

from peripaton.frontend.loader import Loader
from peripaton.frontend.parser import PeripatonParser, parse
from peripaton.frontend.printer import print_program
from tests.language.texts import CalculusWriter, PeripatonWriter, token_lists
from tests.support import ROOT
from visicalc import parser as calculus
from visicalc import printer as calculus_printer
from visicalc.diagnostics import IncompleteInput, StaticError
from visicalc.source import Source

SAMPLES = [
    path.read_text("utf-8")
    for folder in ("dispatch", "anonymous", "extras", "if", "strings", "names")
    for path in sorted((ROOT / "tests/programs/peripaton" / folder).glob("*.per"))
]
SCRAPS = [
    *'()[]{}<>,.;:=-*/"\\\n\0“é1',
    "->",
    "/*",
    "\\u",
    " let ",
    " end ",
    " if ",
    " fn ",
    " def ",
]


def tree(text):
    return parse(Source(text))


def test_the_only_conflicts_are_over_a_minus_that_could_go_on(caplog):
    with caplog.at_level(logging.DEBUG, lark.logger.name):
        lark.Lark(PeripatonParser.grammar(), parser="lalr", start="program", debug=True)
    # A reduce/reduce conflict would have raised.
    assert set(re.findall(r"conflict for terminal (\w+)", caplog.text)) == {"MINUS"}
    assert set(re.findall(r" \* <(.*)>", caplog.text)) == {
        "comparison{selection} : sum{selection}",
        "comparison{selection} : sum{selection} comparator sum{selection}",
    }


@pytest.mark.parametrize(
    ("text", "grouped"),
    [
        ("(f -1)", "f - 1"),
        ("def a = b -c", "def a = (b - c)"),
        ("(f if a then b else c -1)", "(f (if a then b else (c - 1)))"),
        ("(fn x -> x -1 y)", "((fn x -> (x - 1)) y)"),
        ("a or b and not c = d + e * -f.g", "a or (b and (not (c = (d + (e * (-(f.g)))))))"),
        ("a - b + c / d % e", "(a - b) + ((c / d) % e)"),
        ("a * if b then c else d or e", "a * (if b then c else (d or e))"),
        ("(f fn x -> x <y>)", "(f (fn x -> x) <y>)"),
        ("(f a <fn x <y> -> y>)", "(f a <(fn x <y> -> y)>)"),
        ("{a + b}.c", "(a + b).c"),
    ],
)
def test_grouping(text, grouped):
    assert tree(text) == tree(grouped)


@given(token_lists(PeripatonWriter))
def test_printing_and_parsing_gives_the_same_tree(tokens):
    program = tree(" ".join(tokens))
    assert tree(print_program(program)) == program


@given(token_lists(CalculusWriter))
def test_visicalc_is_read_alike_by_both_parsers(tokens):
    text = " ".join(tokens)
    assert print_program(tree(text)) == calculus_printer.print_program(calculus.parse(text))


@given(token_lists(PeripatonWriter), st.floats(0, 1))
def test_the_start_of_a_program_is_never_refused(tokens, share):
    with contextlib.suppress(IncompleteInput):
        tree(" ".join(tokens[: int(len(tokens) * share)]))


@given(st.sampled_from(SAMPLES), st.randoms(use_true_random=True))
def test_mutations_give_a_module_or_a_diagnostic(text, random):
    for _ in range(5):
        start = random.randrange(len(text) + 1)
        text = text[:start] + random.choice(["", *SCRAPS]) + text[start + random.randrange(4) :]
        try:
            assert Loader().load(Source(text, "mutant.per")).source.name == "mutant.per"
        except StaticError as error:
            assert re.match(r"mutant\.per:\d+:\d+: error: ", str(error))
