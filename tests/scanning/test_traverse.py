"""`peripaton traverse`."""

import json
import os
import shutil
import subprocess
import sys

import pexpect
import pytest

from tests.support import COMMAND, cli, process

SOURCE = "é = 1\n\f\nasync def f():\n\tx = 'ß\u0085'; größe(x)\n"
MATCH = "4:12: Call: x = 'ß '; größe(x)\n"


@pytest.mark.parametrize(
    "data",
    [
        SOURCE.encode(),
        SOURCE.rstrip().encode("utf-8-sig"),
        SOURCE.replace("\n", "\r\n").encode(),
        SOURCE.replace("\n", "\r").encode(),
        SOURCE.encode("utf-16"),
        SOURCE.replace("1", "1 # é").replace("é = 1", "# coding: latin-1", 1).encode("latin-1"),
        SOURCE.replace("é = 1", "# coding: utf-8").encode("utf-16"),
        SOURCE.encode().replace(b"= 1", b"= 1  # caf\xe9"),
        SOURCE.encode("utf-8-sig").replace(b"= 1", b"= 1  # caf\xe9"),
        SOURCE.replace("é = 1\n\f", "#" * 9000 + "\n# coding: latin-1").encode("latin-1"),
        SOURCE.replace("é = 1", "#" * 9000 + " coding: latin-1").encode("latin-1"),
    ],
)
def test_files_as_people_save_them(folder, data):
    (folder / "café.PY").write_bytes(data)
    assert cli("traverse", "AsyncFunctionDef . Call", ".") == (0, f"./café.PY:{MATCH}", "")
    assert cli("traverse", "Call", "-", stdin=data) == (0, f"<stdin>:{MATCH}", "")


def test_an_ascii_locale(folder):
    (folder / "café.py").write_text(SOURCE, "utf-8")
    plain = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    outcome = process(*COMMAND, "traverse", "stmt · Call", "café.py", env=plain)
    assert outcome == (0, f"café.py:{MATCH}", "")


def test_json():
    outcome = cli("traverse", "--json", "Call", "-", stdin="if é: f(\n1)")
    place = {"line": 1, "column": 7, "end_line": 2, "end_column": 3}
    expected = {"file": "<stdin>", **place, "class": "Call", "text": "if é: f("}
    assert json.loads(outcome.stdout) == expected


def test_nodes_without_positions():
    text = "x\ny = [a + b for c in d]\ndef f(): pass"
    output = cli("traverse", "Module + Add + comprehension + arguments + Store", "-", stdin=text)
    places = [line.split(": ")[:2] for line in output.stdout.replace("<stdin>:", "").splitlines()]
    assert [" ".join(place) for place in places] == [
        *("1:1 Module", "2:1 Store", "2:6 Add", "2:16 comprehension", "2:16 Store", "3:1 arguments")
    ]
    assert cli("traverse", "*", "-").stdout == "<stdin>:1:1: Module: \n"


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_bad_files_do_not_stop_the_rest(folder, jobs):
    files = {
        "a.py": "print(“é”)".encode(),
        "b.py": b"f()",
        "c.py": b"x = '\xe9'",
        "d.py": b"# coding: klingon",
        "e.py": b"\0\1\2\3\0\0",
        "f.py": b"(" * 500,
        "g/h.pyi": b"g('\\d')",
        "g/notes.txt": b"f()",
        ".venv/i.py": b"f()",
    }
    for name, data in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(data)
    status, output, errors = cli("traverse", "-j", jobs, "Call", ".", "bb.py")
    assert (status, output) == (1, "./b.py:1:1: Call: f()\n./g/h.pyi:1:1: Call: g('\\d')\n")
    reported = [line.split(":")[0] for line in errors.splitlines() if ": error: " in line]
    assert reported == ["./a.py", "./c.py", "./d.py", "./e.py", "./f.py", "bb.py"]
    assert "./a.py:1:7: error" in errors and "word processor" in errors


@pytest.mark.parametrize(
    "text, place",
    [
        ('x = f"{a b}"', "1:8"),
        ('é = "{a b}" + f"é {{a b}} {a bc.d()!r}{a b}"', "1:28"),
        ('x = f"{a.b} {a b}"', "1:14"),
        ('x = rf"{a:{b $}}"', "1:14"),
        ('x = f"{“a”}"', "1:8"),
        ("""x = f"{f'{a b}'}" """, "1:11"),
        ('x = ("a"\n   f"{ a b = }"\n  "c")', "2:8"),
        ('x = f"""\n  ab {a b}\n"""', "2:7"),
        ('x = f"""\n  ab {a +\n  b $}\n"""', "3:5"),
        ('x = f"""\n  ab {[a,\n  b c,\n d]}\n"""', "3:3"),
        ('x = 1 2\ny = f"{a $}"', "1:7"),
    ],
)
def test_the_place_of_an_error_in_an_f_string(text, place):
    status, _, errors = cli("traverse", "Call", "-", stdin=text)
    assert (status, errors.split(": ")[0]) == (1, f"<stdin>:{place}")


def test_a_malformed_f_string_is_blamed_and_not_the_next_token():
    errors = cli("traverse", "Call", "-", stdin='x = (f"{a"\n  "c")').stderr
    assert errors.startswith("<stdin>:1:") and "expecting '}'" in errors


def test_names_and_lines_stay_text(write):
    name = "a\x1b[31m\nb\u202e.py"
    write({name: "f('\x1b[2J\x9b\u202e')", "c\x1b.py": "\x1b"})
    for options in [], ["-l"]:
        _, output, errors = cli("traverse", *options, "Call", ".")
        assert output.startswith("./a\\u001b[31m\\nb\\u202e.py") and output[:-1].isprintable()
        assert errors.startswith("./c\\u001b.py:1:1: error") and "\x1b" not in errors
    record = json.loads(cli("traverse", "--json", "Call", name).stdout)
    assert (record["file"], record["text"]) == (name, "f('\x1b[2J\x9b\u202e')")


def test_only_the_names_of_files(write):
    write({"a.py": "f()\ng()", "b.py": "x", "c.py": "h()"})
    assert cli("traverse", "-l", "Call", ".") == (0, "./a.py\n./c.py\n", "")
    assert cli("traverse", "-l", "--json", "Call", "a.py").stdout == '{"file": "a.py"}\n'


def test_a_broken_link_is_reported(folder):
    (folder / "a.py").symlink_to("gone.py")
    status, _, errors = cli("traverse", "Call", ".")
    assert (status, "it is a link to `gone.py`, which is missing" in errors) == (1, True)


def test_a_very_long_sum():
    status, output, errors = cli("traverse", "Call", "-", stdin="f()" + "+1" * 50_000)
    if sys.version_info < (3, 12):
        assert status == 0 and output.startswith("<stdin>:1:1: Call: f()+1") and len(output) < 500
    else:
        assert status == 1 and "too deeply for Python's own parser" in errors


def test_emitting_for_the_ast_graph():
    spec = "Import + ImportFrom"
    assert "def select(root)" in cli("traverse", spec, "--emit", "python").stdout
    assert cli("check", "-e", cli("traverse", spec, "--emit", "peripaton").stdout) == (0, "", "")
    picture = cli("traverse", spec, "--emit", "dot").stdout
    assert '"If" -> "stmt" [label="body", color=blue3' in picture
    assert '"If" -> "expr" [label="test", color=gray70' in picture
    assert '"Import" [peripheries=2]' in picture


def test_other_graphs(folder):
    (folder / "g.txt").write_text('"a\\"&" = <f> B. B = .', "utf-16")
    picture = cli("traverse", "B", "--graph", "g.txt", "--emit", "dot").stdout
    assert '"a\\"&amp;" -> "B"' in picture
    if shutil.which("dot"):
        assert process("dot", "-Tsvg", stdin=picture).status == 0
    (folder / "shop_model.py").write_text("import dataclasses as d\n@d.dataclass\nclass A: b: 'A'")
    emitted = cli("traverse", "A", "--graph", "shop_model:A", "--emit", "peripaton").stdout
    assert "A : visitor { b; }" in emitted
    assert cli("traverse", "Call", "--graph", "ast:AST", "-", stdin="f()").status == 0


def test_opaque_fields(write):
    write({"g.txt": "A = <b> Any."})
    arguments = ["traverse", "A", "--graph", "g.txt", "--emit", "dot"]
    assert cli(*arguments).stderr.startswith("peripaton: warning: the traversal may miss matches")
    assert cli(*arguments, "--opaque", "skip").stderr == ""
    assert cli(*arguments, "--opaque", "error").status == 1


@pytest.mark.parametrize(
    "arguments, status, message",
    [
        (["Call"], 2, "give a PATH"),
        (["Cal", "."], 1, "did you mean `Call`"),
        (["Call", "."], 0, "no Python files"),
        (["Call", ".", "-j", "x"], 2, "not a whole number"),
        (["Call", ".", "--exclude", "!"], 2, "`!` is not a pattern"),
        (["A", ".", "--graph", "missing.txt"], 1, "no such file"),
        (["A", ".", "--graph", "no_such_module:A"], 1, "cannot import `no_such_module`"),
        (["A", ".", "--graph", "ast:Modul"], 1, "did you mean `Module`"),
        (["Call", ".", "--graph", "ast:expr"], 2, "no `Module`"),
    ],
)
def test_mistakes(arguments, status, message):
    outcome = cli("traverse", *arguments)
    assert (outcome.status, outcome.stdout) == (status, "")
    assert message in outcome.stderr


def many_files(folder, text):
    (folder / "a.py").write_text(text * 2000)
    return ["traverse", "-j", "2", "Call", *["a.py"] * 3000]


def test_progress_and_ctrl_c(folder):
    terminal = pexpect.spawn(COMMAND[0], [*COMMAND[1:], *many_files(folder, "x\n")], timeout=120)
    terminal.expect(r"searched [\d,]+ of 3,000 files")
    terminal.sendintr()
    rest = terminal.read()
    terminal.close()
    assert terminal.exitstatus == 130 and b"Traceback" not in rest, rest.decode()


def test_a_closed_pipe(folder):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, *many_files(folder, "f()\n")], **pipes) as child:
        assert child.stdout.readline() == b"a.py:1:1: Call: f()\n"
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 0)


def test_errors_in_peripaton():
    program = "import adaptive import cells A : visitor {{ f; }} B : A {{}} def c = (newCell 0) {}"
    for main, message in [
        ('(compile "AA" <"A = .">)', "<specification>:1:1: error: unknown class `AA`"),
        ('(compile "A" <"A = <f> B.">)', "<class graph>:1:9: error: unknown class `B`"),
        ('(compileWith "A" <"A = .", ["cylcic"]>)', "did you mean `cyclic`"),
        ('(select (compile "A" <"A = <f> A.">) <new A[new B[0]]>)', "of the class `B`"),
        (
            'let _ = (setCell c <new A[c]>) in (select (compile "A" <"A = <f> A.">) <c>) end',
            "cyclic",
        ),
    ]:
        outcome = cli("run", "-e", program.format(main))
        assert outcome.status == 1 and message in outcome.stderr
