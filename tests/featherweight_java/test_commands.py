"""Featherweight Java on the command line: `check`, `step`, and which files are read."""

import pytest
from hypothesis import given

from tests.featherweight_java.programs import typed_programs
from tests.featherweight_java.test_casts import PAIRS, Textbook
from tests.support import cli
from translators.featherweight_java.parser import parse
from translators.featherweight_java.printer import print_expression
from translators.featherweight_java.syntax import Cast, FieldAccess, MethodCall


def fj(command, text, *options):
    return cli(command, "--from", "fj", *options, "-e", text)


def test_classes_alone_check_but_do_not_run():
    assert fj("check", PAIRS) == (0, "", "")
    assert "has no field `third`" in fj("check", PAIRS.replace("this.snd)", "this.third)")).stderr
    for command in ("run", "step"):
        status, stdout, stderr = fj(command, PAIRS)
        assert (status, stdout, "has no main expression" in stderr) == (1, "", True)


@pytest.mark.parametrize("command", ["check", "run", "step"])
def test_every_command_warns_of_a_stupid_cast(command):
    unused = "class C extends A { C() { super(); } B m() { return (B) this; } }"
    status, _, stderr = fj(command, f"{PAIRS} {unused} new A()")
    assert (status, stderr.count("warning: this cast can never succeed")) == (0, 1)


def test_only_check_warns_of_what_javac_would_refuse():
    text = "class A extends Object { A() { super(); } A clone() { return this; } } new A().clone()"
    assert "warning: Java would refuse `clone`" in fj("check", text).stderr
    assert fj("run", text) == (0, "new A()\n", "")


def test_a_java_file_is_read_only_if_it_is_named(tmp_path):
    (file := tmp_path / "Pair.JAVA").write_text(PAIRS + "new Pair(new A(), new B()).snd")
    assert cli("run", file) == (0, "new B()\n", "")
    file.write_text("public class Pair {}")
    assert "is Java, not Featherweight Java" in cli("check", file).stderr
    status, _, stderr = cli("check", tmp_path)
    assert (status, "a .java file is read only if you name it" in stderr) == (0, True)
    (tmp_path / "good.per").write_text("1")
    assert cli("check", tmp_path) == (0, "", "")


@pytest.mark.parametrize(
    ("command", "kinds"),
    [("check", ".per, .vc, .lam or .fj"), ("fmt", ".per or .vc"), ("fmt --check", ".per or .vc")],
)
def test_each_folder_with_nothing_to_read_gets_a_warning(tmp_path, command, kinds):
    for name in ("empty/notes.txt", "full/a.per"):
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text("1\n")
    status, stdout, stderr = cli(*command.split(), tmp_path / "empty", tmp_path / "full")
    assert (status, stdout, stderr.count("\n")) == (0, "", 1)
    assert stderr.startswith(f"{tmp_path / 'empty'}: warning: this folder has no {kinds} file")


@given(typed_programs())
def test_each_step_shows_the_textbook_term_with_its_redex_and_rule(generated):
    program = parse(generated.text)
    textbook, term = Textbook(program), program.main
    status, stdout, _ = fj("step", generated.text, "--full")
    lines = stdout.split("\n")
    rules = {FieldAccess: "R-Field", MethodCall: "R-Invk", Cast: "R-Cast"}
    for heading, shown, carets in zip(lines, lines[1:], lines[2:], strict=False):
        if heading.startswith(("step ", "stuck ")):
            assert shown == "  " + print_expression(term)
            redex = parse(shown[carets.index("^") : len(carets)]).main
            if term := textbook.by_value(term):
                assert rules[type(redex)] in heading
                assert textbook.contractum(redex)
    assert (status, "stuck after" in stdout) == ((0, False) if term else (1, True))
    assert term is None or lines[-2] == print_expression(term)


def test_the_step_limit_counts_the_steps_that_are_shown():
    text = PAIRS + "(B) new Pair(new A(), new A()).setfst(new B()).fst"
    assert fj("step", text, "--max-steps", 4).stdout.endswith("value after 4 steps\nnew B()\n")
    status, stdout, stderr = fj("step", text, "--max-steps", 3)
    assert (status, stdout.count("step "), "limit of 3 steps" in stderr) == (3, 3, True)


def test_a_growing_term_is_elided():
    text = "class A extends Object { A() { super(); } A m() { return (A) this.m(); } } new A().m()"
    status, stdout, _ = fj("step", text, "--max-steps", 400)
    assert (status, max(map(len, stdout.split("\n"))) < 1100) == (3, True)
    assert "  ... (A) (A) " in stdout
