"""File names and values stay text in every command: none can control a terminal or forge a line."""

import io
import re
import sys

import pytest

from peripaton.cli.main import COMMANDS, run_command
from tests.support import cli, run_standalone

NAME = "a\x1b[2J\x9b\u202e\nforged"
SHOWN = r"a\u001b[2J\u009b\u202e\nforged"
STRING = f'"{SHOWN}"'

FILES = {
    "good.per": f"A : visitor {{ (Int -> {STRING}) }}  def f = fn v -> (v 1)\n"
    "[(f new A[]), (f visitor { (Int -> 0) })]",
    "failing.per": f"def f = fn x -> x - 1\n[(f {STRING})]",
    "twice.per": "A : visitor {} A : visitor {}",
    "raw.per": f"/* {NAME} */ 1 + )".replace("\n", " "),
    "good.vc": "A : visitor { (A -> acceptor) } (new A[] new A[])",
    "bad.lam": ")",
    "bad.fj": ")",
    "bad.py": ")",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    for ending, text in FILES.items():
        (tmp_path / f"{NAME}{ending}").write_text(text, encoding="utf-8")


def assert_is_text(output):
    assert not re.search(r"[\x1b\x9b\u202e]|\n *forged", output), output


def assert_shows_escaped(outcome):
    assert_is_text(outcome.stdout + outcome.stderr)
    assert SHOWN in outcome.stdout + outcome.stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_keeps_its_arguments_text(command):
    for words in (
        [f"--{NAME}"],
        [NAME],
        [f"{NAME}good.pe"],
        [NAME] * 3,
        ["-e", "1", "--max-steps", NAME],
    ):
        assert_is_text("".join(cli(command, *words)[1:]))


@pytest.mark.parametrize("ending", FILES)
@pytest.mark.parametrize("command", ["run", "check", "step", "dispatch", "lambda", "fmt", "repl"])
def test_every_command_keeps_a_files_name_text(command, ending):
    status, stdout, stderr = cli(command, NAME + ending)
    # A program's result is its own, and goes to a pipe as it is.
    assert_is_text(stderr if (command, status) == ("run", 0) else stdout + stderr)


@pytest.mark.parametrize(
    "words",
    [
        [NAME],
        ["check", "."],
        ["check", f"--{NAME}"],
        ["fmt", "--check", f"{NAME}good.per"],
        ["dispatch", f"{NAME}good.vc", "A", "A"],
        ["dispatch", f"{NAME}good.vc", NAME],
        ["step", f"{NAME}good.per"],
        ["run", "--engine", "reference", f"{NAME}failing.per"],
        ["run", "-m", NAME],
        ["translate", f"{NAME}good.vc", "-o", f"{NAME}good.vc"],
        ["translate", f"{NAME}good.vc", "-o", f"{NAME}/missing"],
        ["run", "-e", f"import io (readFile {STRING})"],
        ["run", "-e", f'import io (writeFile {STRING} + "/" <"">)'],
        ["run", "-e", f"import io (fail [{STRING}] <1>)"],
        ["run", "-e", f"import testing (assertEqual {STRING} <1>)"],
    ],
    ids=lambda words: " ".join(word.replace(NAME, "NAME") for word in words),
)
def test_a_name_or_value_is_shown_with_escapes(words):
    assert_shows_escaped(cli(*words))


@pytest.mark.parametrize("entry", [STRING, ":info A", ":dispatch A Int", ":step (new A[] 1)"])
def test_the_repl_shows_names_and_values_with_escapes(entry):
    assert_shows_escaped(cli("repl", f"{NAME}good.per", stdin=entry))


@pytest.mark.parametrize(
    "text",
    [FILES["failing.per"], f"import io (fail [{STRING}] <1>)", f"import io (readFile {STRING})"],
)
def test_a_standalone_module_reports_with_escapes(tmp_path, text):
    (tmp_path / f"{NAME}.per").write_text(text)
    assert_shows_escaped(run_standalone(cli("translate", "--to", "python", f"{NAME}.per").stdout))


def test_a_programs_own_message_keeps_its_lines_and_what_it_prints_is_untouched():
    assert cli("run", "-e", r'import io (fail "a\n\tb\u001b" <1>)').stderr == "a\n\tb\\u001b\n"
    assert "error: a\n    b\n" in cli("run", "-e", r'import io (error "a\nb")').stderr
    assert cli("run", "-e", f"import io (write {STRING})").stdout == NAME
    assert cli("run", "-e", r'"\u202e"').stdout == '"\u202e"\n'


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    "words",
    [["run"], ["step"], ["fmt"], ["lower", "--remove", "lets"]],
    ids=lambda words: words[0],
)
def test_a_terminal_gets_only_our_own_colours(monkeypatch, words):
    monkeypatch.setattr(sys, "stdout", terminal := Terminal())
    assert run_command([*words, "-e", '(fn x -> x "\x9b\u202e")']) == 0
    output = terminal.getvalue()
    assert r"\u009b\u202e" in output
    assert ("\x1b[1mvalue" in output) == (words == ["step"])
    assert_is_text(re.sub(r"\x1b\[[0-9;]+m", "", output))
