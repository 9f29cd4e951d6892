"""The command's manners: usage, exit statuses, signals, pipes and locales."""

import os
import re
import shlex
import signal
import subprocess

import pytest

from peripaton.cli.main import COMMANDS
from tests.support import COMMAND, ROOT, cli, process

ASCII_LOCALE = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
READERS = [["run"], ["check"], ["step"], ["dispatch"], ["translate"], ["lambda"], ["fmt"]]
READERS += [["lower", "--remove", "lets"]]
CHATTER = 'import io def loop = fn n -> let _ = (print "line") in (loop n) end (loop 0)'


@pytest.mark.parametrize("command", COMMANDS)
def test_help_shows_examples_whose_files_exist(command):
    status, text, _ = cli(command, "--help")
    assert status == 0
    assert re.search(r"^examples:\n  .*peripaton", text, re.MULTILINE)
    assert [
        path for path in re.findall(r"examples/[\w/.]+", text) if not (ROOT / path).exists()
    ] == []


def test_general_help_lists_every_command():
    text = cli("--help").stdout
    assert [command for command in COMMANDS if f"\n  {command} " not in text] == []
    assert re.fullmatch(r"peripaton [\d.]+\n", cli("--version").stdout)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("rnu", "did you mean `run`"),
        ("--engine reference run", "options go after its name"),
        ("run", "give either FILE or -e TEXT"),
        ("run --max-steps -1 -e 1", "not a whole number"),
        ("run --engine quick -e 1", "invalid choice"),
        ("run --from visicalc -e 'new visitor[]' extra", "takes no arguments"),
        ("translate --to cobol -e x", "invalid choice"),
        ("check", "give FILE"),
        ("translate -e 1 --output=--", "cannot be `--`"),
        ("translate -e 1 -o ''", "is empty"),
    ],
)
def test_wrong_usage(words, message):
    status, stdout, stderr = cli(*shlex.split(words))
    assert (status, stdout) == (2, "")
    assert message in stderr


@pytest.mark.parametrize("command", READERS, ids=" ".join)
def test_what_is_no_source(command, tmp_path):
    (tmp_path / "binary.per").write_bytes(bytes(range(256)))
    for name, cause in [("none.per", "no such file"), ("binary.per", "binary data")]:
        status, stdout, stderr = cli(*command, tmp_path / name)
        assert (status, stdout) == (1, "")
        assert stderr.startswith(f"{tmp_path / name}: error: ")
        assert cause in stderr


@pytest.mark.parametrize(("suffix", "status"), [(".vc", 1), (".lam", 1), (".fj", 1), (".per", 0)])
def test_only_peripaton_may_be_empty(tmp_path, suffix, status):
    (file := tmp_path / f"empty{suffix}").touch()
    outcome = cli("run", file)
    assert (outcome.status, outcome.stdout) == (status, "")
    assert bool(outcome.stderr) == bool(status)


def test_check_goes_on_after_a_bad_file(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.per").write_text(name)
    status, _, stderr = cli("check", tmp_path / "a.per", tmp_path / "b.per")
    assert status == 1
    assert "a.per:1:1: error" in stderr
    assert "b.per:1:1: error" in stderr


def test_check_takes_a_folder_for_its_source_files(tmp_path):
    sources = ["a.per", "b.VC", "deep/c.lam", "deep/d.fj"]
    for name in [*sources, "notes.txt", ".e.per", ".hidden/f.per"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(")")
    (tmp_path / "good.per").write_text("1")
    outcome = cli("check", tmp_path)
    assert outcome == cli("check", *(tmp_path / name for name in sources))
    assert (outcome.status, outcome.stderr.count(":1:1: error")) == (1, 4)


def test_a_failed_translation_leaves_the_output_file_alone(tmp_path):
    (output := tmp_path / "out.vc").write_text("mine")
    assert cli("translate", "-e", "(", "-o", output).status == 1
    assert cli("translate", output, "-o", output).status == 2
    assert output.read_text() == "mine"
    assert cli("translate", "-e", r"\x.x", "-o", output) == (0, "", "")
    assert cli("run", output).stdout == "new cla0[]\n"


@pytest.mark.parametrize("command", [["repl"], *READERS[3:]], ids=" ".join)
def test_the_wrong_language_is_wrong_usage(command):
    status, stdout, stderr = cli(*command, file := ROOT / "examples/peano.fj")
    assert (status, stdout) == (1 if command[0] == "fmt" else 2, "")
    assert stderr.startswith(f"{file}: error: this command takes ")
    assert ", not Featherweight Java\n" in stderr


@pytest.mark.parametrize(
    ("words", "suggested"),
    [
        (r"run -e '\x.x'", "lambda"),
        (r"step -e 'λx.x'", "lambda"),
        (r"dispatch -e '\x.x'", "lambda"),
        ("translate -e '1 + 2'", "peripaton"),
        ("translate -e 'import io (print 1)'", "peripaton"),
        ("run -e 'f x'", None),
        ("translate -e x", None),
        ("translate --from lambda -e '1 + 2'", None),
    ],
)
def test_source_in_the_other_language_gets_a_hint(words, suggested):
    status, _, stderr = cli(*shlex.split(words))
    assert status == 1
    assert re.findall(r"`--from (\w+)`", stderr) == ([suggested] if suggested else [])


def test_help_as_a_command():
    assert cli("help", "run") == cli("run", "--help")


def test_inline_text_may_look_like_the_end_of_the_options():
    assert cli("lambda", "-e", "--").stderr.startswith("<inline>:1:1: error: ")


def test_a_module_may_be_joined_to_its_option():
    arguments = ["variants", "10-3-1"]
    assert cli("run", "-mgrammars", *arguments) == cli("run", "-m", "grammars", *arguments)


def test_a_term_that_never_ends_gets_the_hint_about_call_by_value(engine):
    options = ["--engine", engine, "--from", "lambda", "--max-steps", 9]
    status, _, stderr = cli("run", *options, "-e", r"(\x.x x) (\x.x x)")
    assert status == 3
    assert "hint: by value" in stderr


@pytest.mark.skipif(not os.path.exists("/dev/fd"), reason="needs /dev/fd")
def test_the_output_may_be_a_stream():
    words = ["translate", "-e", r"\x.x"]
    assert cli(*words, "-o", "/dev/stdout") == cli(*words)
    reading, writing = os.pipe()
    with open(reading) as pipe:
        with open(writing, "w"):
            assert cli(*words, "-o", f"/dev/fd/{writing}") == (0, "", "")
        assert pipe.read() == cli(*words).stdout


def start(*words):
    return subprocess.Popen(
        [*COMMAND, *words],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    )


def test_ctrl_c(engine):
    with start("run", "--engine", engine, "-e", CHATTER) as child:
        assert child.stdout.readline() == b"line\n"
        child.send_signal(signal.SIGINT)
        _, stderr = child.communicate(timeout=60)
    assert (child.returncode, stderr) == (130, b"peripaton: interrupted\n")


def test_a_closed_pipe_ends_the_command_quietly():
    with start("run", "-e", CHATTER) as child:
        assert child.stdout.readline() == b"line\n"
        child.stdout.close()
        assert (child.stderr.read(), child.wait(60)) == (b"", 0)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_an_error():
    with open("/dev/full", "w") as full:
        done = subprocess.run([*COMMAND, "run", "-e", "1"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1
    assert done.stderr.endswith(b"error: no space left on device\n")


def test_an_ascii_locale_changes_nothing(tmp_path):
    folder = tmp_path / "mes données"
    folder.mkdir()
    (folder / "e\u0301te\u0301.PER").write_text('def π = "λ"', "utf-8")
    (folder / "ENTRÉE.PER").write_text("import io import été [π, args]", "utf-8")
    (folder / "faux.per").write_text("é", "utf-8")
    environment = {**os.environ, **ASCII_LOCALE}
    outcome = process(*COMMAND, "run", folder / "ENTRÉE.PER", "ü", env=environment)
    assert outcome == (0, '["λ", ["ü"]]\n', "")
    failed = process(*COMMAND, "run", folder / "faux.per", env=environment)
    assert failed == cli("run", folder / "faux.per")
