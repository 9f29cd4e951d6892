"""The REPL with piped input: results only, and on after every error."""

import os
import random
import re
import signal
import subprocess

import pytest
from hypothesis import settings

from tests.support import COMMAND, ROOT, cli, process

EVEN = "Even : visitor { (Int n -> n = 0 or (new Odd[] n - 1)) }"
ODD = "Odd : visitor { (Int n -> n != 0 and (new Even[] n - 1)) }"


def repl(*lines, options=()):
    status, stdout, stderr = cli("repl", *options, stdin="\n".join(lines))
    assert status == 0
    return stdout.splitlines(), re.findall(r"error: (.*)", stderr)


def results(*lines):
    printed, errors = repl(*lines)
    assert errors == []
    return printed


def test_only_results_are_printed():
    text = "// a comment\n\nA : visitor {}\nA : visitor {}\ndef x = 1\nimport io\n(print x)\n1 +\n2"
    assert cli(stdin=text) == (0, "1\n3\n", "")


def test_it_is_the_last_value_that_was_shown():
    assert results(
        "2", "def f = fn n -> n + it", "fn n -> it", "(it 0)", "new Unit[]", "(f it)"
    ) == [*["2", "<fn>", "2", "4"]]
    assert repl("1", "1 / 0", "it") == (["1", "1"], ["division by zero"])


def test_a_definition_reads_the_earlier_one_but_its_methods_recur():
    assert results("def x = 1", "def x = x + 1", "x") == ["2"]
    recursive = "def f = fn n -> if n = 0 then 7 else (f n - 1)"
    assert results("def f = fn n -> 0", recursive, "(f 3)") == ["7"]


def test_older_values_and_classes_keep_the_class_that_they_knew():
    assert results(
        "P : visitor { x; (Int -> x) }",
        "V : visitor { (P -> new P[acceptor.x + 1]) }",
        "def old = new P[1]",
        "P : visitor { y; z; }",
        "[(old 0), (new V[] old).x, (new V[] new P[2, 3]), old = new P[1, 1]]",
    ) == ["[1, 2, new P[2, 3], false]"]


@pytest.mark.parametrize(
    "lines",
    [
        [EVEN, ODD],
        [f"{EVEN} {ODD}"],
        [EVEN, "def unrelated = 1", ODD],
        ["def e = new Even[]", "def also = e", "Even : Base {}", ODD, "Base" + EVEN[4:]],
    ],
)
def test_declarations_come_in_any_order(lines):
    assert cli(stdin="\n".join([*lines, "(new Odd[] 7)"])) == (0, "true\n", "")


def test_a_method_may_wait_for_a_constant_or_an_import():
    assert results(
        "def f = fn n -> (g n)", "def g = fn n -> (sum n)", "import lists", "(f [4])"
    ) == ["4"]


def test_a_waiting_redefinition_is_what_its_partner_sees():
    assert results(
        "A : visitor { (Int -> 1) }",
        "A : visitor { (Int -> 2) (B -> 0) }",
        "B : visitor { (Int -> (new A[] 0)) }",
        "(new B[] 0)",
    ) == ["2"]


def test_what_waits_in_vain_is_reported_once_and_holds_nothing_up():
    assert repl("A : Ghost {}", "def x = 5", "x", "x") == (["5", "5"], ["unknown class `Ghost`"])
    assert repl("A : Ghost {}") == ([], ["unknown class `Ghost`"])
    assert repl("def x = y", "def y = 1", "x")[1] == ["unbound name `y`", "unbound name `x`"]


def test_a_corrected_entry_replaces_the_one_that_waits():
    lines = ["A : B { (Int -> 1) }", "A : visitor { (Int -> 2) }", "B : visitor {}", "(new A[] 0)"]
    assert repl(*lines) == (["2"], ["unknown class `B`"])


def test_a_fault_in_what_waited_does_not_cost_the_newcomer():
    printed, errors = repl("def b = new B[1]", "B : visitor {}", "new B[]")
    assert (printed, errors) == (["new B[]"], ["`B` takes 0 arguments, but is given 1"])


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.vc")), ids=lambda p: p.stem)
def test_a_whole_program_can_be_piped(path):
    assert cli(stdin=path.read_bytes())[:2] == cli("run", path)[:2]


@pytest.mark.parametrize(
    "mistake",
    [
        "A : visitor {\n  (Int -> 1 +)\n\n  (String -> 2)\n}",
        "A : visitor {\n" + "  x;\n" * 40 + "  ?\n" + "  y;\n" * 40 + "}",
        "[\n" + "  1,\n" * 40 + "  2",
        "(1 2 3",
        "(1 +",
        '"open',
        "“curly”",
        ":nonsense",
        ":step",
        ":step --max-steps many 1",
        ":load nowhere.per",
        ":quit now",
        "import nowhere",
        "def x = 1 / 0",
        "def y = 1 def x = [].head",
        'import io (fail "error: gone" <4>)',
    ],
    ids=lambda text: text[:20],
)
def test_one_mistake_gives_one_error_and_loses_nothing(mistake):
    printed, errors = repl("def x = 5", mistake, "def z = x", "z")
    assert (printed, len(errors)) == (["5"], 1)


def test_an_error_names_its_line_in_the_input():
    stderr = cli(stdin="1\n\ndef f = fn n ->\n  1 / n\n:time  (f 0)\n[1,\n").stderr
    assert re.findall(r"(?<!note: )<stdin>:\d+:\d+", stderr) == [
        "<stdin>:4:3",
        "<stdin>:5:8",
        "<stdin>:6:4",
    ]


def test_brackets_in_comments_and_strings_do_not_count():
    assert results("/* (\n" + "[\n" * 20 + "*/ [\n" + '"(", // {\n' * 20 + "1].head", "2") == [
        '"("',
        "2",
    ]


def test_limits_apply_to_each_entry_afresh():
    lines = ["def f = fn n -> if n = 0 then 0 else (f n - 1)", "(f 4)", "(f 5)", "(f 4)"]
    assert repl(*lines, options=["--max-steps", 5]) == (
        ["0", "0"],
        ["reached the limit of 5 steps"],
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_input_is_read_as_files_are(encoding, newline):
    data = newline.join(['def é =\u00a0"Ċ"', "[é,", "\t1]", ":lambda λx.x"]).encode(encoding)
    assert cli(stdin=data) == (0, '["Ċ", 1]\n\\x.x\n', "")


def test_a_line_in_another_encoding_is_one_error():
    status, stdout, stderr = cli(stdin=b'1\n"\xe9"\n2\n')
    assert (status, stdout) == (0, "1\n2\n")
    assert stderr.startswith("<stdin>:2:2: error: the encoding is not UTF-8")


def test_a_program_reads_the_next_line_of_the_input():
    assert results("import io", "(readLine 0).value", "Ada", "1") == ['"Ada"', "1"]


def test_a_long_value_is_printed_as_run_prints_it():
    text = (
        "import lists [(range 0 <5000>), (fold (range 0 <3000>) <0, fn t <h> -> new Cons[h, t]>)]"
    )
    assert cli(stdin=text) == cli("run", "-e", text)


@pytest.mark.parametrize(
    "huge",
    [
        "(range 0 <100000>)",
        "(fold (range 0 <200>) <1, fn a <_> -> [a, a]>)",
        '(fold (range 0 <22>) <"a", fn a <_> -> a + a>)',
        "(fold (range 0 <19>) <2, fn a <_> -> a * a>)",
    ],
)
def test_a_huge_value_is_elided_and_kept(huge):
    shown, same = results("import lists", huge, "it != 0")
    assert ("..." in shown, len(shown) < 2_000, same) == (True, True, "true")


def test_an_ascii_locale_changes_nothing():
    environment = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert process(*COMMAND, stdin='"λ" + "é"\n', env=environment) == (0, '"λé"\n', "")


def test_each_result_comes_before_the_next_line_is_sent_and_ctrl_c_stops_one_entry():
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(COMMAND, text=True, bufsize=1, **pipes) as child:
        try:
            child.stdin.write("def x = 5 def loop = fn n -> (loop n) x\n")
            assert child.stdout.readline() == "5\n"
            child.stdin.write('import io (loop (printError "running"))\n')
            assert child.stderr.readline() == "running\n"
            child.send_signal(signal.SIGINT)
            assert child.communicate("x\n", timeout=120) == ("5\n", "interrupted\n")
            assert child.returncode == 130
        finally:
            child.kill()


def test_mutated_sessions_end_in_results_or_errors():
    words = re.findall(
        r"\s+|\w+|.",
        f"{EVEN}\n{ODD}\ndef x = [1,\n  2]\n/* c */ it\n:step --max-steps 9 (new Odd[] 1)\n"
        ":info x\n:dispatch Odd Int\n:lambda i = \\x.x\n:translate i --to fj\n:classes\n"
        ":time x\n:help step\nOdd : Even {}\n:dispatch\n:reload\n:reset\n",
    )
    rng = random.Random(6)
    for _ in range(settings().max_examples):
        mutant = list(words)
        for _ in range(rng.randint(1, 8)):
            index = rng.randrange(len(mutant))
            mutant[index : index + rng.randint(0, 3)] = rng.choices(words, k=rng.randint(0, 2))
        status, _, stderr = cli("repl", "--max-steps", 1_000, stdin="".join(mutant))
        assert (status, "internal error" in stderr) == (0, False), "".join(mutant)


def test_a_fault_of_our_own_does_not_end_the_session(monkeypatch):
    monkeypatch.setattr("peripaton.repl.actions.show_tree", None)
    printed, [error] = repl("def x = 5", ":classes", "x")
    assert (printed, error.startswith("internal error: TypeError")) == (["5"], True)


def test_an_entry_does_not_walk_the_chain_that_it_rests_on(shell, enter):
    enter("def d0 = 0", "def d1 = d0 + 1", "def d2 = d1 + 1", "def d3 = d2 + 1")
    first = shell.session.modules[shell.session.scope.constants["d0"].span.source]
    first.imports = None  # Any walk over the imports that reaches it will raise.
    assert enter("def d4 = d3 + 1", "d4") == "4"
