"""A report points at the right cells and stays short."""

import re
from types import SimpleNamespace

import pytest

from peripaton.console import wants_colour
from visicalc.diagnostics import Diagnostic, LimitError
from visicalc.diagnostics.render import render
from visicalc.source import Source, Span


def span_of(part, text):
    start = text.index(part)
    return Span(Source(text, "a.vc"), start, start + len(part))


def excerpt(part, text):
    return render(Diagnostic("wrong", span_of(part, text))).split("\n")[1:]


def stack(letters):
    source = Source("abcdefghijklmnopqrstuvwxyz", "a.vc")
    spans = {letter: Span(source, i, i + 1) for i, letter in enumerate(source.text)}
    report = render(Diagnostic("wrong", calls=[spans[letter] for letter in letters]))
    return [re.sub(r"  (called from \S+ )?", "", line) for line in report.split("\n")[1:]]


def test_the_parts_of_a_report():
    text = "// pair\nnew Piar[]"
    diagnostic = Diagnostic("wrong", span_of("Piar", text), "mend it", [span_of("new", text)])
    assert render(diagnostic).split("\n") == [
        "a.vc:2:5: error: wrong",
        "  2 | new Piar[]",
        "    |     ^^^^",
        "  hint: mend it",
        "  called from a.vc:2:1: new",
    ]


def test_places_that_are_no_span():
    assert render(Diagnostic("wrong", "a.vc")) == "a.vc: error: wrong"
    assert render(Diagnostic("wrong")) == "peripaton: error: wrong"
    assert render(Diagnostic("wrong", span_of("", ""))) == "a.vc:1:1: error: wrong"


@pytest.mark.parametrize(
    ("before", "marked", "indent", "width"),
    [("数数 ", "名", 5, 2), ("e\u0301 ", "o\u0308", 2, 1), ("\t", "x", 4, 1), ("Ａ", "x", 2, 1)],
    ids=["wide", "combining", "tab", "full width"],
)
def test_the_underline_counts_cells(before, marked, indent, width):
    assert excerpt(marked, before + marked)[1] == "    | " + " " * indent + "^" * width


def test_a_span_of_many_lines_shows_its_first():
    assert excerpt("(a\nb)", "x (a\nb)") == ["  1 | x (a", "    |   ^^"]


@pytest.mark.parametrize(("before", "after"), [(0, 10**6), (10**6, 0), (10**6, 10**6)])
def test_a_long_line_is_cut_round_the_span(before, after):
    line, underline = excerpt("HERE", "x" * before + "HERE" + "y" * after)
    assert len(line) < 120
    assert (line.startswith("  1 | ..."), line.endswith("...")) == (before > 0, after > 0)
    assert underline == "    | ".ljust(line.index("HERE")) + "^^^^"


def test_control_characters_stay_off_the_terminal():
    span = span_of("\x1b[2J\u202ex", "\x07\x1b[2J\u202ex")
    assert render(Diagnostic("wrong", span, calls=[span])).replace("\n", "").isprintable()


def test_a_repeated_call_is_folded():
    assert stack("aab") == ["a", "a", "b"]
    assert stack("a" * 100_000 + "b") == ["a", "... the call above, 99,999 more times", "b"]


def test_a_repeated_cycle_is_folded():
    assert stack("x" + "abc" * 5 + "a") == [*"xabc", "... the 3 calls above, 4 more times", "a"]


def test_a_long_stack_keeps_both_ends():
    lines = stack("abcdefghijklmnopqrstuvwxyz" * 2)
    assert lines == [*"abcdefghij", "... 32 more lines ...", *"qrstuvwxyz"]


def test_colour_changes_nothing_else():
    diagnostic = Diagnostic("wrong", span_of("b", "a b"), "mend it")
    coloured = render(diagnostic, colour=True)
    assert "\x1b[1;31merror:\x1b[0m" in coloured
    assert re.sub(r"\x1b\[[\d;]+m", "", coloured) == render(diagnostic)


@pytest.mark.parametrize(
    ("terminal", "no_color", "term", "expected"),
    [
        (True, "", "xterm", True),
        (False, "", "xterm", False),
        (True, "1", "xterm", False),
        (True, "", "dumb", False),
    ],
)
def test_colour_is_only_for_a_willing_terminal(monkeypatch, terminal, no_color, term, expected):
    monkeypatch.setenv("NO_COLOR", no_color)
    monkeypatch.setenv("TERM", term)
    assert wants_colour(SimpleNamespace(isatty=lambda: terminal)) is expected


def test_the_repr_of_an_error_leaves_out_its_calls():
    place = span_of("a", "a")
    error = LimitError(Diagnostic("too deep", place, calls=[place] * 1000))
    assert repr(error) == "LimitError('too deep')"
