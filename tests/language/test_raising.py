"""The module `errors`, beyond what small programs show: limits, Python and the stepper."""

import gc
import pickle
from unittest import mock

import pytest

import peripaton
from peripaton.runtime import raising
from tests.support import cli

CATCH_ALL = "import errors import io def try = fn body -> (attempt body <fn _ -> 0>) "


@pytest.mark.parametrize(
    ("options", "program", "status"),
    [
        (["--max-steps", 500], "def spin = fn n -> (spin n) (try spin)", 3),
        (["--max-depth", 50], "def dive = fn n -> [(dive n)] (try dive)", 3),
        (["--strict"], "(try fn _ -> (1 2))", 1),
        ([], "(try fn _ -> (exit 4))", 4),
        ([], '(try fn _ -> (fail "no" <2>))', 2),
    ],
)
def test_what_is_not_caught(engine, options, program, status):
    outcome = cli("run", "--engine", engine, *options, "-e", CATCH_ALL + program)
    assert (outcome.status, outcome.stdout) == (status, "")


def test_a_handler_that_tries_again_takes_no_space(engine):
    program = """import errors
    def dive = fn n -> if n = 0 then (raise 0) else [(dive n - 1)]
    def retry = fn n -> if n = 0 then 7 else (attempt fn _ -> (dive 3) <fn _ -> (retry n - 1)>)
    (retry 500)"""
    assert cli("run", "--engine", engine, "--max-depth", 6, "-e", program) == (0, "7\n", "")


@pytest.mark.parametrize("option", ["--max-steps", "--max-depth"])
def test_the_engines_count_alike(option):
    program = CATCH_ALL + "[(try fn _ -> [(try fn _ -> 1 / 0), (raise 1)]), (try fn _ -> 2)]"
    statuses = [
        [cli("run", "--engine", engine, option, n, "-e", program).status for n in range(1, 22)]
        for engine in ("compiled", "reference")
    ]
    assert statuses[0] == statuses[1]
    assert set(statuses[0]) == {0, 3}


def test_attempts_nest_deeply():
    program = "def f = fn n -> if n = 0 then (raise 1) else 1 + (try fn _ -> (f n - 1)) (f 50000)"
    assert peripaton.evaluate(CATCH_ALL + program) == 50000


def test_python_gets_the_raised_value():
    with pytest.raises(peripaton.RunError) as caught:
        peripaton.evaluate("import errors (raise [4, true])")
    assert caught.value.value == [4, True]
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    with pytest.raises(peripaton.RunError) as caught:
        peripaton.evaluate("import errors fn x -> [(raise x)]")(False)
    assert caught.value.value is False
    with pytest.raises(peripaton.RunError) as caught:
        peripaton.evaluate("1 / 0")
    assert caught.value.value is None


@pytest.mark.parametrize(
    ("body", "line"), [("(raise [n])", "raises [1]"), ("n / 0", "fails: division by zero")]
)
def test_the_stepper_shows_what_was_caught(body, line):
    program = f"import errors def f = fn n -> {body} (attempt fn _ -> [(f 1)] <fn _ -> 5>)"
    for output in (cli("step", "-e", program).stdout, cli(stdin=f":step {program}").stdout):
        lines = [each.strip() for each in output.splitlines()]
        assert line in lines
        assert lines[-1] == "5"


def test_own_modules_win_over_the_library(engine, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("mine", "yours"):
        (tmp_path / f"{name}.per").write_text(f'def raise = "{name}" Failure : visitor {{}}')
    program = "import errors import primitives import mine [raise, new Failure[]]"
    for more in ("", " "):  # The second run finds the imports in the cache.
        outcome = cli("run", "--engine", engine, "-e", program + more)
        assert outcome == (0, '["mine", new Failure[]]\n', "")
    stderr = cli("run", "--engine", engine, "-e", "import yours " + program).stderr
    assert "`raise` is ambiguous: `yours` and `mine` offer it" in stderr


def test_an_error_is_diagnosed_only_where_it_is_caught():
    """A diagnosis at each attempt on the way would take quadratic time."""
    program = """def f = fn n ->
      if n = 0 then 1 / 0 else [(attempt fn _ -> (f n - 1) <visitor { (Nil -> 0) }>)]
    (try fn _ -> (f 20))"""
    with mock.patch.object(raising, "diagnose", wraps=raising.diagnose) as diagnose:
        assert peripaton.evaluate(CATCH_ALL + program) == 0
    assert diagnose.call_count == 1


@pytest.mark.parametrize("options", [[], ["--strict"]], ids=str)
@pytest.mark.parametrize("handler", ["fn e -> e", "visitor { (Nil -> 0) }", "7", "show"])
@pytest.mark.parametrize(
    "body", ["7", "[]", "fn _ <x> -> x", "visitor { (Nil -> 0) }", "raise", "textLength"]
)
def test_any_value_may_be_a_body_or_a_handler(body, handler, options):
    program = f"import errors import text [(attempt ({body}) <{handler}>)]"
    compiled, reference = [
        cli("run", "--engine", engine, *options, "-e", program)
        for engine in ("compiled", "reference")
    ]
    assert compiled == reference


@pytest.mark.parametrize("body", ["(raise n)", "n / 0", "n.x", "let [x] = n in x end"])
def test_catching_leaves_no_cycles(body):
    """A cycle through a traceback would keep all its frames until the next garbage collection."""
    catch_often = peripaton.evaluate(
        f"{CATCH_ALL} def go = fn n -> if n = 0 then 0 else (go n - 1 + (try fn _ -> {body})) go"
    )
    gc.collect(0)
    gc.disable()
    try:
        assert catch_often(200) == 0
        assert gc.collect(0) < 200
    finally:
        gc.enable()
