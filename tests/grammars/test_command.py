"""`peripaton run -m grammars`, and through it the module `usage`."""

import random
import re

import pytest
from hypothesis import settings

import peripaton
from tests.product.test_fuzzing import mutate
from tests.support import ROOT, cli

PREFIX = ROOT / "examples/grammars/prefix.ebnf"


def grammars(*arguments, stdin="", options=()):
    return cli("run", *options, "-m", "grammars", *arguments, stdin=stdin)


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        (["variants", "2+3*4"], "[14, 14, 14, 20]"),
        (["adapt", " 64 / 8\t/\u00a02 "], "[16, 2, 4]"),
        (["variants", "-"], "[6, 8, 6, 6]"),
        (["eval", "(0-7)/2"], "-4"),
        (["eval", "9" * 5000 + "+1"], "1" + "0" * 5000),
        (["eval", "10-3-1", "--variant=1"], "8"),
        (["translate", "--variant", "3", "--", "1+2*3"], "Push 1\nPush 2\nAdd\nPush 3\nMul"),
        (["compile", "8/2"], "[5, 8, 5, 2, 4, 0]"),
        (["run", "--grammar", PREFIX, "from sum of 1 and 2 and 9 take 5"], "7"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_results(arguments, printed):
    assert grammars(*arguments, stdin="\ufeff10-3\r\n-1\r\n") == (0, printed + "\n", "")


@pytest.mark.parametrize(
    ("text", "report"),
    [
        ("(1+2", "1:5: error: expected `*`, `/`, `+`, `-` or `)`, but found the end of the text"),
        ("1+2)", "1:4: error: expected `*`, `/`, `+`, `-` or the end of the text, but found `)`"),
        ("", "1:1: error: expected a number or `(`"),
        ("-3", "1:1: error: expected a number or `(`, but found `-`"),
        ("1+\nabc", "2:1: error: expected a number or `(`, but found `abc`"),
        ("8/(2-2)", "1:2: error: division by zero in variant 0"),
        ("1/(1-2-1)", "1:2: error: division by zero in variant 1"),
    ],
)
def test_bad_expressions(text, report):
    status, stdout, stderr = grammars("variants", text)
    assert (status, stdout) == (1, "")
    assert stderr.startswith(f"<inline>:{report}")


@pytest.mark.parametrize(
    ("rules", "report"),
    [
        ('E = E "+" NUMBER | NUMBER', "1:5: error: left recursion: E -> E"),
        ('E = A\nA = [ "-" ] @Add B\nB = { "!" } A', "3:13: error: left recursion: A -> B -> A"),
        ('E = NUMBER { [ "!" ] }', "1:12: error: the rule for `E` repeats something that can be"),
        ("E = { A }\nA = | NUMBER", "1:5: error: the rule for `E` repeats something that can be"),
        ("E = Term", "1:5: error: there is no rule for `Term`"),
        ('E = NUMBER\nE = "x"', "2:1: error: `E` has a rule already"),
        ('E = ""', '1:5: error: "" is no token'),
        ("E = ( NUMBER", "1:13: error: expected a symbol, `|` or `)`"),
        ("", "1:1: error: expected the name of a rule"),
    ],
)
def test_bad_grammars(library, rules, report):
    with pytest.raises(peripaton.Error, match=re.escape(f"rules:{report}")):
        library.translated(rules, "1")


@pytest.mark.parametrize("command", ["eval", "run"])
@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ("E = NUMBER @Add", "fewer than two values"),
        ('E = "1"', "leaves 0 values"),
        ("E = NUMBER @Negate", "`Negate` is none of"),
    ],
)
def test_code_that_has_no_value(command, rules, cause):
    status, _, stderr = grammars(command, "--grammar", "-", "1", stdin=rules)
    assert status == 1
    assert re.match(f"<inline>:1:1: error: .*{cause}", stderr)


@pytest.mark.parametrize(
    ("rules", "text", "code"),
    [
        (
            'S = "if" NAME S [ "else" S @else ] @if | NAME',
            "if a if b iffy else y",
            "a b iffy y else if if",
        ),
        ('S = { "<" @less | "<=" @most | "=" @same }', "<=< =", "most less same"),
        ('S = { "0" @o | "1" @i }', "101", "i o i"),
        ('S = "a" S "b" @b | "a" S "c" @c | @none', "a" * 40 + "c" * 40, "none" + " c" * 40),
    ],
    ids=["dangling else", "longest literal", "digits as literals", "no exponential search"],
)
def test_other_languages(library, rules, text, code):
    assert library.translated(rules, text) == code.split()


def test_a_defect_in_a_value_is_an_error():
    program = """import grammars.ebnf import grammars.translator
    (translatorFor new Grammar[[new Rule["E", new Repetition[new Sequence[[]]]]]])"""
    status, _, stderr = cli("run", "-e", program)
    assert status == 1
    assert "repeats something that can be empty" in stderr


def test_missing_file():
    status, _, stderr = grammars("rules", "--grammar", "absent.ebnf")
    assert (status, stderr.split(": ")[:2]) == (1, ["absent.ebnf", "error"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "give a command"),
        (["vary", "1"], "`vary` is none of the commands"),
        (["adapt"], "`adapt` needs EXPR"),
        (["adapt", "1", "+", "2"], "`+` is one argument too many"),
        (["adapt", "--variant", "1", "1"], "`adapt` has no option `--variant`"),
        (["eval", "1", "--variant"], "`--variant` needs a value"),
        (["eval", "--variant", "two", "1"], "`--variant` takes a whole number"),
        (["eval", "--variant", "4", "1"], "the variants are"),
        (["eval", "--variant", "1", "--grammar", "g", "1"], "give `--variant` or `--grammar`"),
        (["eval", "--grammar", "-", "-"], "standard input cannot hold both"),
    ],
)
def test_wrong_usage(arguments, cause):
    status, stdout, stderr = grammars(*arguments)
    assert (status, stdout) == (2, "")
    assert stderr.startswith(f"error: {cause}")
    assert "\nusage: peripaton run -m grammars" in stderr


@pytest.mark.parametrize("arguments", [["--help"], ["adapt", "-h"]])
def test_help(arguments):
    status, stdout, _ = grammars(*arguments)
    assert status == 0
    assert "examples:\n  peripaton run -m grammars variants" in stdout


@pytest.mark.parametrize(
    ("before", "after", "status"),
    [("1-", "", 0), ("1*", "", 0), ("(", ")", 0), ("1*", "!", 1), ("1-", "!", 1), ("(", "", 1)],
)
def test_steps_grow_linearly(before, after, status):
    """Quadratic work would need more steps than are allowed here."""
    text = before * 800 + "1" + after * 800
    assert grammars("eval", text, options=["--max-steps", 550_000]).status == status


def test_mutated_grammars(library):
    chance = random.Random(0)
    samples = [PREFIX.read_text("utf-8"), grammars("rules").stdout]
    for _ in range(settings().max_examples):
        rules = mutate(chance.choice(samples), chance)
        try:
            library.translated(rules, "((1))")
        except peripaton.Error as error:
            assert re.match(r"rules:\d+:\d+: error: ", str(error)), rules


def test_rules_in_any_order_are_analysed_in_few_steps():
    rules = "S = R60 R0 = NUMBER " + " ".join(f"R{n + 1} = R{n}" for n in range(60))
    outcome = grammars("eval", "--grammar", "-", "7", stdin=rules, options=["--max-steps", 600_000])
    assert outcome == (0, "7\n", "")
