"""Traces, counts and strategies, against a nameless reducer that follows the definitions."""

import doctest
import io
import re
from itertools import islice, pairwise

import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

from peripaton.explain.lambda_terms import TermSettings, show_terms
from peripaton.explain.page import Page
from peripaton.runtime.streams import Streams
from tests.lambda_calculus.oracles import GaveUp, files, is_lambda, read, reduction, terms
from tests.support import ROOT, cli
from translators.lambda_calculus.beta import reading_back, reducer, watching
from translators.lambda_calculus.beta.watching import reduced_terms, step_counts, traces
from translators.lambda_calculus.notation import STRATEGIES
from translators.lambda_calculus.printer import print_term
from visicalc.diagnostics import LimitError
from visicalc.limits import Limits
from visicalc.source import Source

OMEGA = r"(\x.x x) \x.x x"
STEPS = 25
OPEN_SOURCES = terms(("x", "x1", "y")).map(print_term) | files(("y", "x1"))


def expected_reduction(text, strategy):
    try:
        return reduction(read(text), strategy, STEPS)
    except GaveUp:
        reject()


def traced(text, *options):
    status, stdout, stderr = cli("lambda", "--trace", *options, "-e", text)
    assert (status, stderr) == (0, "")
    return stdout.splitlines()


@pytest.mark.parametrize("strategy", STRATEGIES)
@given(text=OPEN_SOURCES)
def test_each_line_of_a_trace_reads_back_as_the_textbooks_term(strategy, text):
    passed, ending = expected_reduction(text, strategy)
    definitions = text.rpartition("\n")[0]
    found, outcome = [], "finished"
    try:
        for line in traces(Source(text), strategy, Limits(STEPS)):
            term = read(f"{definitions}\n{line.before}{line.next}{line.after}")
            if line.kind == "unfolding":
                assert term == found[-1]
            else:
                found.append(term)
    except LimitError as error:
        outcome = "comes back" if "comes back" in str(error) else "limit"
    assert (found, outcome) == (passed, ending)
    if ending == "finished":
        assert list(step_counts(Source(text), strategy)) == [len(passed) - 1]
        assert [*map(read, reduced_terms(Source(text), strategy))] == passed[-1:]


@given(terms(("x", "y")).map(print_term), st.sampled_from(STRATEGIES))
def test_the_marked_redex_is_the_one_that_is_contracted(text, strategy):
    if expected_reduction(text, strategy)[1] != "finished":
        reject()
    lines = list(traces(Source(text), strategy))
    assert lines[-1].next == ""
    for line, following in pairwise(lines):
        assert is_lambda(read(line.next)[1])
        _, contracted = islice(traces(Source(line.next), "name"), 2)
        rebuilt = f"{line.before}({str(contracted).removeprefix('-> ')}){line.after}"
        assert read(rebuilt) == read(str(following).removeprefix("-> "))


@given(terms().map(print_term))
def test_visicalc_steps_and_beta_steps_by_value_go_in_lock_step(text):
    passed, ending = expected_reduction(text, "value")
    steps = len(passed) - 1
    status, stdout, _ = cli("step", "--full", "--max-steps", steps, "--from", "lambda", "-e", text)
    shown = re.findall(r"^(?:  beta: |value as a lambda term\n  )(.*)", stdout, re.MULTILINE)
    assert status == (0 if ending == "finished" else 3)
    assert [*map(read, shown)] == (passed if ending == "finished" else passed[:-1])
    assert len(re.findall(r"^step \d+$", stdout, re.MULTILINE)) == steps


def test_step_marks_the_redex_and_tells_an_unfolding_from_a_beta_step():
    stdout = cli("step", "--from", "lambda", "-e", r"w = (\x.x) \y.y; (\f.f f) \u.w w").stdout
    assert "  unfold: (\\y.y) ((\\x.x) \\y.y)\n" + " " * 18 + "^" * 11 + "\n" in stdout
    assert "  beta: (\\y.y) ((\\x.x) \\y.y)\n" + " " * 16 + "^" * 11 + "\n" in stdout


def test_step_shows_only_part_of_a_term_that_doubles():
    stdout = cli("step", "--from", "lambda", "-e", r"60 (\a b.a a) \x.x").stdout
    shown = re.findall(r"^  beta: .*", stdout, re.MULTILINE)
    assert len(shown) == 62
    assert "..." in shown[-1]
    assert max(map(len, shown)) < 3000


def test_names_stay_folded_until_a_step_needs_them():
    assert traced(f"K = \\x y.x; w = {OMEGA}; K 2 w f; K") == [
        "K 2 w f",
        r"= (\x.\y.x) 2 w f",
        r"-> (\y.2) w f",
        "-> 2 f",
        r"= (\f.\x.f (f x)) f",
        r"-> \x.f (f x)",
        "",
        "K",
    ]


def test_unfolding_captures_nothing():
    assert traced(r"k = \a.y; \y.k y") == [r"\y.k y", r"= \y1.(\a.y) y1", r"-> \y1.y"]
    assert traced(r"(\n 2.n 2) 2")[1] == r"-> \x1.2 x1"


def test_a_name_that_was_defined_again_is_never_shown():
    assert traced(r"TRUE = yes; NOT TRUE", "--prelude")[1] == r"= (\p.p FALSE \x.\y.x) TRUE"


def test_a_let_binding_is_a_step():
    assert traced("let a = b; c = a in c") == [r"(\a.(\c.c) a) b", r"-> (\c.c) b", "-> b"]


def test_a_trace_can_end_with_the_decoded_result():
    assert traced("SUCC 1", "--prelude", "--strategy", "name", "--as", "number")[-2:] == [
        r"-> \f.\x.f (1 f x)",
        "2",
    ]


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_terminal_shows_the_next_redex_and_notes_a_renaming(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    page = Page(Streams(stdout=(terminal := Terminal())))
    show_terms(page, Source(r"(\x y.x) y z"), TermSettings("trace"), None)
    assert re.sub(r"\x1b\[0m", "]", re.sub(r"\x1b\[1;36m|\x1b\[2m", "[", terminal.getvalue())) == (
        "[(\\x.\\y.x) y] z\n-> [(\\y1.y) z][    -- renamed y to y1, to avoid capture]\n-> y\n"
    )


@pytest.mark.parametrize(
    ("strategy", "result", "steps"),
    [
        ("normal", r"f a \z.z", 3),
        ("applicative", r"f a \z.z", 3),
        ("name", r"f ((\y.y) a) \z.(\w.w) z", 1),
        ("value", r"f a \z.(\w.w) z", 2),
    ],
)
def test_strategies_without_a_trace(strategy, result, steps):
    command = ["lambda", "--strategy", strategy, "-e", r"(\x.f x \z.(\w.w) z) ((\y.y) a); b"]
    assert cli(*command) == (0, f"{result}\nb\n", "")
    assert cli(*command, "--count") == (0, f"{steps}\n0\n", "")
    assert cli(*command, "--count", "--max-steps", steps).status == 0
    assert cli(*command, "--count", "--max-steps", steps - 1).status == 3


def test_a_large_numeral_takes_the_textbooks_steps():
    assert cli("lambda", "--count", "-e", r"5000 (\x.x) a").stdout == "5002\n"
    assert "past the limit of 500,000" in cli("lambda", "--count", "-e", "500001 f").stderr
    assert traced(rf"(\x.a) {'9' * 100}")[-1] == "-> a"


def test_a_trace_stops_at_a_thousand_steps_unless_told():
    text = r"1200 (\x.x) a"
    status, stdout, stderr = cli("lambda", "--trace", "-e", r"N = \f x.40 (30 f) x; N (\x.x) a")
    assert (status, stdout.count("\n-> ")) == (3, 1000)
    assert "reached the limit of 1,000 steps" in stderr
    assert cli("lambda", "--trace", "--max-steps", 2, "-e", text).stdout.count("\n-> ") == 2


@pytest.mark.parametrize(
    ("text", "steps", "period"),
    [
        (r"(\x.x x) \y.y y", 1, "1 step"),
        (r"w = \x.x x; f ((\z.z z) w)", 1, "1 step"),
        (r"(\f.(\x.f (x x)) \x.f (x x)) \y.y", 3, "2 steps"),
    ],
)
def test_a_term_that_comes_back_stops_at_once(text, steps, period):
    status, stdout, stderr = cli("lambda", "--trace", "-e", text)
    assert (status, stdout.count("\n-> ")) == (3, steps)
    assert f"comes back to itself after {period}\n" in stderr
    assert f"comes back to itself after {period}\n" in cli("lambda", "--count", "-e", text).stderr


def test_a_term_that_grows_reaches_a_limit(monkeypatch):
    monkeypatch.setattr(reducer, "MOST_LEVELS", 3000)
    monkeypatch.setattr(reading_back, "MOST_PARTS_ON_A_LINE", 100)
    for output, message in (("--count", "levels of nesting"), ("--trace", "parts for a trace")):
        status, _, stderr = cli("lambda", output, "-e", r"(\x.x x x) \x.x x x")
        assert status == 3
        assert message in stderr


def test_shared_parts_are_substituted_once():
    text = r"(\y.200 (\a.f a a) y) z"
    assert cli("lambda", "--count", "--strategy", "applicative", "-e", text).stdout == "203\n"


def test_a_deep_term():
    depth = 20_000
    text = r"(\x." + "f (" * depth + "f x" + ")" * depth + ") a"
    assert traced(text)[1] == "-> " + text[4:-3].replace("x", "a")


def test_the_strategies_agree_with_the_translation_on_an_example():
    for strategy in ("normal", "name", "value"):
        command = ["lambda", "--strategy", strategy, "--as", "number"]
        assert cli(*command, ROOT / "examples/factorial.lam") == (0, "120\n", "")


@pytest.mark.parametrize(
    "options",
    [["--trace", "--count"], ["--count", "--as", "number"], ["--by-value", "--strategy", "name"]],
)
def test_options_that_contradict_each_other(options):
    assert cli("lambda", *options, "-e", "a").status == 2


def test_the_examples_in_the_docstring():
    assert doctest.testmod(watching) == (0, 2)
