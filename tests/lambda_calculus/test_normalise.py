import doctest
import signal
import subprocess

import pytest

from tests.support import COMMAND, ROOT, cli
from tests.test_programs import directives
from translators.lambda_calculus import closures, normaliser, running
from translators.lambda_calculus.normaliser import normal_forms
from visicalc.diagnostics import LimitError
from visicalc.limits import Limits
from visicalc.source import Source

Y = r"Y = \f.(\x.f (x x)) \x.f (x x);"
OMEGA = r"(\x.x x) \x.x x"


def normalised(text, *options):
    status, stdout, stderr = cli("lambda", *options, "-e", text)
    assert (status, stderr) == (0, "")
    return stdout.removesuffix("\n")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\x.\x.x \x.x", r"\x.\x.x \x.x"),
        (r"(\x y.x) y", r"\y1.y"),
        (r"(\x y.x y y1) y", r"\y2.y y2 y1"),
        (r"\x0.(\a x0.a x0) x0", r"\x0.\x1.x0 x1"),
        (r"\7.(\a 7.a 7) 7", r"\7.\x1.7 x1"),
        (r"k = y; \y.k y", r"\y1.y y1"),
        (r"a = p; b = a; a = q; b a", "p q"),
        (rf"\z.(\x.z) ({OMEGA})", r"\z.z"),
        (r"(\x.x x) (f a)", "f a (f a)"),
        (r"(\x.x) new Stuck cla0", "new Stuck cla0"),
        (Y + r"Y (\again b.b done (again \x y.x)) \x y.y", "done"),
        ("9" * 100 + r" (\x.early) late", "early"),
    ],
)
def test_normal_forms(text, expected):
    assert normalised(text) == expected


@pytest.mark.parametrize("name", ["combinators", "primes"])
def test_examples(name):
    path = ROOT / "examples" / f"{name}.lam"
    assert cli("lambda", path).stdout.splitlines() == directives(path, "normal form")


@pytest.mark.parametrize("options", [[], ["--by-value"]])
def test_decoding(options):
    numbers = [0, 1, 7, 1000, 1001, 1002, 12345]
    printed = normalised(";".join(map(str, numbers)) + "; 0 5", "--as", "number", *options)
    assert printed.split() == [*map(str, numbers), "1"]
    assert normalised(r"\a b.a; \a a.a", "--as", "boolean", *options) == "true\nfalse"
    assert cli("lambda", "--as", "number", *options, ROOT / "examples/factorial.lam")[1] == "120\n"
    assert cli("lambda", "--as", "boolean", *options, ROOT / "examples/parity.lam")[1] == "true\n"


@pytest.mark.parametrize("kind", ["number", "boolean"])
@pytest.mark.parametrize("text", ["a", r"\f.a", r"\f.\x.x f", r"\f.\x.f (f f)", r"\a.\b.\c.a"])
def test_what_cannot_be_decoded(kind, text):
    status, stdout, stderr = cli("lambda", "--as", kind, "-e", text)
    assert (status, stdout) == (1, "")
    assert stderr.startswith(f"<inline>:1:1: error: the result is not a {kind}: `{text}`\n")


def test_by_value_reduces_nothing_under_a_lambda():
    assert normalised(r"(\a b.a b) \x.(\y.y) x", "--by-value") == r"\b.(\x.(\y.y) x) b"
    assert normalised(rf"w = {OMEGA}; \u.w w", "--by-value") == rf"\u.(\x.x x) (\x.x x) ({OMEGA})"


def test_by_value_needs_a_closed_term():
    assert "1:4: error: unbound variable `y`" in cli("lambda", "--by-value", "-e", r"\x.y").stderr


def test_an_argument_or_a_definition_is_reduced_once():
    chain = "".join(f"d{n + 1} = d{n} d{n};" for n in range(100))
    assert normalised(rf"d0 = \x.x; {chain} \u.d100", "--max-steps", 100) == r"\u.\x.x"
    assert normalised(r"100 (\x.x x) \y.y", "--max-steps", 202) == r"\y.y"


def test_each_term_has_exactly_its_steps():
    text = r"d = (\x.x) (\y.y) f; d a; d b"
    assert normalised(text, "--max-steps", 2) == "f a\nf b"
    assert cli("lambda", "--max-steps", 1, "-e", text).status == 3


def test_results_before_a_limit_are_printed():
    assert cli("lambda", "--max-steps", 50, "-e", f"w = {OMEGA}\na\nw") == (
        3,
        "a\n",
        "<inline>:1:14: error: reached the limit of 50 steps\n"
        "  1 | w = (\\x.x x) \\x.x x\n"
        "    |              ^^^^^^\n"
        "  hint: the term may have no normal form; if it does end, raise --max-steps\n"
        "  called from <inline>:3:1: w\n",
    )


@pytest.mark.parametrize("limits", [Limits(max_steps=100), Limits(max_depth=100)])
def test_a_limit_by_value_mentions_y_and_z(limits):
    with pytest.raises(LimitError, match="Y never ends: recurse with Z"):
        list(normal_forms(Source(Y + r"Y \x.x"), limits, by_value=True))


def test_runaway_depth_reaches_a_limit():
    with pytest.raises(LimitError, match="depth limit"):
        list(normal_forms(Source(r"(\x.x x x) \x.x x x"), Limits(max_depth=100)))


def test_a_loop_takes_no_stack():
    assert list(normal_forms(Source(r"50000 (\x.x) a"), Limits(max_depth=100))) == ["a"]


@pytest.mark.parametrize(
    "arguments",
    [[Y + "Y"], [Y + r"Y \x y.x"], [r"40 (\a b.a a) \x.x", "--by-value"]],
)
def test_a_result_that_is_too_large_is_refused(arguments, monkeypatch):
    monkeypatch.setattr(running, "MOST_PARTS", 1000)
    monkeypatch.setattr(closures, "MOST_PARTS", 1000)
    status, _, stderr = cli("lambda", "-e", *arguments)
    assert status == 3
    assert "the result is past the limit" in stderr


def test_divergence_can_be_interrupted():
    with subprocess.Popen(
        [*COMMAND, "lambda", "-e", f"started; {OMEGA}"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as command:
        assert command.stdout.readline() == "started\n"
        command.send_signal(signal.SIGINT)
        assert command.communicate(timeout=30) == ("", "peripaton: interrupted\n")
        assert command.returncode == 130


def test_another_language_is_wrong_usage():
    assert cli("lambda", "--from", "visicalc", "-e", "new visitor[]").status == 2


def test_the_example_in_the_docstring():
    assert doctest.testmod(normaliser) == (0, 1)
