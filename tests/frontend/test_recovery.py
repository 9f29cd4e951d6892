"""One run reports every syntax error, once, and nothing that only follows from one."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from peripaton.frontend.loader import Loader
from peripaton.frontend.parser import PARSER, parse
from tests.support import ROOT, cli
from visicalc.source import Source


def error_lines(text, language="peripaton", command="check"):
    status, stdout, stderr = cli(command, "--from", language, "-e", text)
    assert (status, stdout) == (1, "")
    return [int(line) for line in re.findall(r"^<inline>:(\d+):\d+: error", stderr, re.MULTILINE)]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("def a = 1 +\ndef b = 2\ndef c = [3, ]]", [2, 3]),
        ("def a = 1 +\nB : visitor { x }\nnew B[1]", [2, 2]),
        ("A : visitor { x;\nB : visitor { y y; }", [2, 2]),
        ("def a = (f 1\ndef b = (g 2\ndef c = 3", [2, 3]),
        ("def f(x) = x\ndef g(y) = y", [1, 2]),
        ("  def f(x) = x\n  def g(y) = y", [1, 2]),
        ("def a = ) def b = ]", [1, 1]),
        ("class A {}\nclass B {}\nnew A[]", [1, 2]),
        ("A : visitor {\n  (A -> 1 +)\n  (Int -> 2)\n  (Bool b <x> -> [1,])\n}", [2, 4]),
        ('def a = "\\q"\ndef b = 1e999\ndef c = (not true 1)', [1, 2, 3]),
        ("def a = )\n(a 1 +)", [1, 2]),
        ("1\ndef a = )", [2, 2]),
        # Errors of other kinds, in what does parse.
        ("def a = )\ndef b = missing\nA : visitor { x; x; }", [1, 2, 3]),
        ("def a = )\n(a missing)", [1, 2]),
        ("def g = missing\n(g ", [1, 2]),
        ("import nowhere\nA : visitor { x; x; }", [1, 2]),
        ("import nowhere as n\n[n.a, new n.B[], other]", [1, 2]),
    ],
)
@pytest.mark.parametrize("command", ["check", "run"])
def test_each_mistake_is_reported(text, lines, command):
    assert error_lines(text, command=command) == lines


@pytest.mark.parametrize(
    "text",
    [
        "def broken = (1 + )\ndef user = fn x -> broken",
        "A : visitor { x }\nB : A { (B -> x) }\nnew B[1]",
        "import pairs\nPair : visitor { a; b; c }\nnew Pair[1, 2, 3]",
        "A : visitor {\n  x: Int;\n  y: Int;\n}",
        "A : visitor {\nx: Int;\ny: Int;\n}",
        "A : visitor {\n(A -> (this 1)))\n(Int -> 1)\n}",
        "A : visitor {\n  def x = 1\n  (A -> 1)\n}",
        "A : visitor { def x = 1 }",
        "A : visitor {\n  (A -> (this 1)\n  (Int -> 2)\n}",
        "def f = fn x ->\n  def y = 2\n  def z = 3\n  y + z\ndef g = f",
        "def f = lambda x: x",
        "A : visitor {}\nB A : visitor {}",
        "def f(x)\nx + 1\ndef g = 2",
        "def a = let def = 1 in def end",
        'def a = "one def b = )\ndef c = a',
        'def a = "one\ntwo"\ndef c = a',
        "def a = 1 /* open\ndef b = )\n(Int -> )",
        "from lists import map\n(map [] <1>)",
        'import "lists"\n(map [] <1>)',
        "import nowhere\n[a, new B[1]]",
        "import nowhere\nB : A { (B -> inherited) }\nnew B[1]",
    ],
)
def test_one_mistake_makes_one_error(text):
    assert len(error_lines(text)) == 1


@pytest.mark.parametrize("text", ["def a = 1 +\ndef b = 2", "import\nimport lists"])
def test_the_next_declaration_is_not_taken_for_a_misused_keyword(text):
    status, _, stderr = cli("check", "-e", text)
    assert (status, stderr.count("error:"), "reserved" in stderr) == (1, 1, False)


def test_visicalc_recovers_too():
    text = "A : visitor { x }\nB : A { (B -> x x) (A -> ) }\nC : visitor { y; y; }\nnew A["
    assert error_lines(text, "visicalc") == [1, 2, 2, 3, 4]


def test_fmt_reports_every_syntax_error():
    assert error_lines("def a = )\ndef b = missing\ndef c = ]", command="fmt") == [1, 3]


def test_an_open_let_is_named_at_a_later_bracket():
    stderr = cli("check", "-e", "(f 1 <let y = 2 in y>)").stderr
    assert "<inline>:1:7: this `let` is still open, and needs its `end`" in stderr


LISTS = (ROOT / "stdlib/lists.per").read_text("utf-8")
ITEMS = [item.span for item in parse(Source(LISTS)).definitions]
TOKENS = [token.span for token in PARSER.tokens(Source(LISTS))]


def syntax_errors(text):
    module = Loader().examine(Source(text))
    return [each for each in module.diagnostics if each.code == "syntax"], module


@given(st.data())
def test_damaged_definitions_give_one_error_each_and_the_others_are_kept(data):
    chosen = data.draw(st.lists(st.sampled_from(range(len(ITEMS))), min_size=1, unique=True))
    text = LISTS
    for _, start, end in [ITEMS[index] for index in sorted(chosen, reverse=True)]:
        inside = [token.start for token in TOKENS if start < token.start < end]
        place = data.draw(st.sampled_from(inside[1:]))
        damage = data.draw(st.sampled_from(["@", "; ;", ", ,", "= = ="]))
        text = f"{text[:place]} {damage} {text[place:]}"
    errors, module = syntax_errors(text)
    assert errors == module.diagnostics
    assert len(errors) == len(chosen)
    assert len(module.constants) == len(ITEMS) - len(chosen)
