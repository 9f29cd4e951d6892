"""`peripaton step`."""

import re
import subprocess

import pytest

from tests.support import COMMAND, ROOT, cli

NOT = "T : visitor {} F : visitor {} Not : visitor { (T -> new F[]) (F -> new T[]) } "
OMEGA = "W : visitor { (visitor -> (acceptor acceptor)) } (new W[] new W[])"
PROGRAMS = [
    path
    for path in sorted((ROOT / "tests/programs/visicalc").glob("*.vc"))
    if "// expect:" in path.read_text("utf-8")
]


def step(text, *options):
    status, stdout, stderr = cli("step", *options, "-e", text)
    assert (status, stderr) == (0, "")
    return stdout


def redexes(output):
    lines = output.split("\n")
    return [
        lines[index - 1][line.index("^") : len(line)]
        for index, line in enumerate(lines)
        if line.strip().startswith("^")
    ]


def test_each_step_marks_its_redex_and_names_its_method():
    assert step(NOT + "(new Not[] (new Not[] new T[]))").split("\n") == [
        "step 1",
        "  (new Not[] (new Not[] new T[]))",
        "             ^^^^^^^^^^^^^^^^^^^",
        "  Not visits T: Not's method (T -> new F[])",
        "step 2",
        "  (new Not[] new F[])",
        "  ^^^^^^^^^^^^^^^^^^^",
        "  Not visits F: Not's method (F -> new T[])",
        "value after 2 steps",
        "new T[]",
        "",
    ]


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
@pytest.mark.parametrize("language", ["visicalc", "peripaton"])
def test_both_views_agree_with_run_on_the_value_and_the_count(path, language):
    *_, heading, value = cli("step", "--from", language, path).stdout.splitlines()
    steps = int(re.fullmatch(r"value after (\d+) steps?", heading)[1])
    assert cli("run", "--engine", "reference", "--max-steps", steps, path).stdout == value + "\n"
    if steps:
        assert cli("run", "--engine", "reference", "--max-steps", steps - 1, path).status == 3


def test_every_term_shown_is_a_program_with_the_same_value():
    path = ROOT / "examples/booleans.vc"
    classes = path.read_text("utf-8").split("new Results[\n")[0]
    output = cli("step", path).stdout
    terms = re.findall(r"^step \d+\n  (.*)", output, re.MULTILINE)
    assert len(terms) == 7
    for term in terms:
        assert cli("run", "--from", "visicalc", "-e", classes + term).stdout in output[-100:]


def test_the_fields_that_a_method_reads_are_given():
    output = step(NOT + "K : visitor { x; y; (visitor -> y) } (new K[new T[], new F[]] new T[])")
    assert "where y = new F[]" in output
    assert "where x" not in output


def test_carets_line_up_under_wide_characters():
    lines = step("猫 : visitor { x; } new 猫[(new visitor[] new visitor[])]").split("\n")
    assert lines[2].index("^") == lines[1].index("(") + 1


@pytest.mark.parametrize("language", ["visicalc", "peripaton"])
def test_exactly_the_allowed_steps_are_shown(language):
    status, stdout, stderr = cli("step", "--from", language, "--max-steps", 3, "-e", OMEGA)
    assert (status, stdout.count("(new W[] new W[])")) == (3, 3)
    assert "limit of 3 steps" in stderr


@pytest.mark.parametrize("language", ["visicalc", "peripaton"])
def test_a_divergent_program_streams_until_the_pipe_closes(language):
    command = [*COMMAND, "step", "--from", language, "-e", OMEGA]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert b"W" in process.stdout.readline() + process.stdout.readline()
            process.stdout.close()
            assert (process.wait(120), process.stderr.read()) == (0, b"")
        finally:
            process.kill()


def test_a_lambda_term_is_shown_with_its_translation():
    output = step(r"(\x.x) \y.y", "--from", "lambda")
    assert output.startswith("translation\n  cla0 : visitor {")
    assert output.endswith("value after 1 step\nnew cla1[]\n")


def test_a_deep_term_is_shown_round_its_redex_unless_in_full():
    redex = "(new visitor[] new visitor[])"
    text = "S : visitor { p; } " + "new S[" * 5_000 + redex + "]" * 5_000
    output = step(text)
    assert redexes(output) == [redex]
    assert output.split("\n")[1].startswith("  ... new S[")
    assert len(output.split("\n")[1]) < 1_000
    assert "..." not in step(text, "--full")


def test_a_term_that_doubles_at_each_step_stays_short():
    text = "P : visitor { a; b; } D : visitor { (visitor -> new P[acceptor, acceptor]) } "
    output = step(text + "(new D[] " * 80 + "new D[]" + ")" * 80)
    assert max(map(len, output.split("\n"))) < 2_000
    assert all(redex.startswith("(new D[] new") for redex in redexes(output))


def test_a_trace_indents_calls_and_chains_tail_calls():
    text = "S : visitor { (Cons <k> -> k + (this acceptor.tail <1>)) (Nil <k> -> (this k)) }"
    assert step(text + "(new S[] [7] <2>)").split("\n") == [
        "(new S[] [7] <2>)                       // S's method for Cons",
        "  (new S[] [] <1>)                      // S's method for Nil",
        "  = (new S[] 1)                         // the root's method",
        "  = 1",
        "= 3",
        "value after 3 steps",
        "3",
        "",
    ]


def test_a_trace_leaves_out_the_library_but_not_its_calls_back():
    text = "import lists def double = fn n -> n * 2 (map [4] <double>)"
    assert step(text).startswith("(map [4] <double>)\n  (double 4)\n  = 8\n= [8]\n")
    assert "(fold " in step(text, "--library")


def test_a_deep_trace_counts_its_indentation():
    output = step("def f = fn n -> if n = 0 then 0 else 1 + (f n - 1) (f 3000)")
    assert " " * 40 + "[3000] (f 0)\n" in output
    assert max(map(len, output.split("\n"))) < 60


def test_a_trace_stops_at_an_error():
    status, stdout, stderr = cli("step", "-e", "def f = fn n -> 1 / n (f 0)")
    assert (status, stdout) == (1, "(f 0)\n")
    assert "division by zero" in stderr


def test_bad_input_is_refused():
    assert cli("step", "-e", "new Ghost[]").status == 1
    assert cli("step").status == 2
