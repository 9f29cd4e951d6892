"""A program's input and output, and the errors that the library reports."""

import pytest

from tests.support import cli

ECHO = """
def echo = visitor {
  (None -> new Unit[])
  (Some line -> let _ = (print [line.value]) in (this (readLine 0)) end)
}
(echo (readLine 0))"""


@pytest.fixture
def run(engine, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    imports = "import io import lists import maps import options\n"
    return lambda text, *words, **more: cli(
        "run", "--engine", engine, "-e", imports + text, *words, **more
    )


def test_writing(run):
    outcome = run('let _ = (write "a"), _ = (printError 1), _ = (print ["b"]) in (print "c") end')
    assert outcome == (0, 'a["b"]\nc\n', "1\n")


def test_arguments_may_look_like_options(run):
    assert run("args", "--", "-x", "é") == (0, '["-x", "é"]\n', "")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_lines_of_input_however_they_were_saved(run, encoding, ending):
    data = ending.join(["Ċé", "", "last"]).encode(encoding)
    assert run(ECHO, stdin=data) == (0, '["Ċé"]\n[""]\n["last"]\n', "")


def test_the_rest_of_the_input_follows_a_line(run):
    outcome = run("[(readLine 0), (readInput 0), (readLine 0)]", stdin="a\rb\r\nc")
    assert outcome.stdout == '[new Some["a"], "b\\nc", new None[]]\n'


def test_input_in_a_legacy_code_page_is_refused_at_its_place(run):
    status, stdout, stderr = run(ECHO, stdin=b"ok\ncaf\xe9\n")
    assert (status, stdout) == (1, '["ok"]\n')
    assert stderr.startswith("<stdin>:2:4: error: the encoding is not UTF-8")


def test_files(run, tmp_path):
    text = 'let _ = (writeFile "é.txt" <"λ\\n">) in [(readFile "é.txt"), (tryReadFile "no")] end'
    assert run(text) == (0, '["λ\\n", new None[]]\n', "")
    assert (tmp_path / "é.txt").read_bytes() == "λ\n".encode()


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ('(readFile "no.txt")', 1, "no.txt: error: no such file\n"),
        ('(readFile ".")', 1, ".: error: this is a folder, not a file\n"),
        ('(writeFile "no/a" <"">)', 1, "no/a: error: cannot write the file: no such file or"),
        ('(fail "too bad" <7>)', 7, "too bad\n"),
        ("(exit 0)", 0, ""),
    ],
)
def test_ending(run, text, status, message):
    outcome = run(text)
    assert (outcome.status, outcome.stdout) == (status, "")
    assert outcome.stderr.startswith(message)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(length 3)", "expected a list, but found a value of the class `Int`"),
        ("(get [] <1>)", "expected a map, but found a value of the class `Nil`"),
        ("(at [1] <1>)", "no index 1 in a list of length 1"),
        ("(last [])", "the empty list has no last item"),
        ("(exit 256)", "an exit status is from 0 to 255"),
        ("(readFile 1)", "expected a `String`"),
    ],
)
def test_misuse_is_traced_to_the_caller(run, text, message):
    status, _, stderr = run(f"[{text}]")
    assert status == 1
    assert message in stderr.splitlines()[0]
    assert f"<inline>:2:2: {text}" in stderr


def test_a_line_feed_in_a_sources_name_stays_on_the_reports_first_line():
    program = r'import sources (failAt new Source["a\nb", "x"] <0, "oops">)'
    assert cli("run", "-e", program).stderr.splitlines()[0] == r"a\nb:1:1: error: oops"
