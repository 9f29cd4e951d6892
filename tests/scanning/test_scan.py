"""`peripaton scan`: its configuration, its output, and ignore comments."""

import json
import re
import shlex
import sys

import pytest

from tests.support import ROOT, cli, process

TABLE = "[tool.peripaton.scan"
NO_PRINT = (
    f"""{TABLE}.rules.no-print]\nfind = 'Call[func.id = "print"]'\nmessage = "use logging"\n"""
)
CALLS = f'{TABLE}.rules.call]\nfind = "Call"\nmessage = "a call"\n'


def found(*arguments, stdin=""):
    """Each line of the output, without its message."""
    status, output, errors = cli("scan", *arguments, stdin=stdin)
    assert (status, errors) == (1 if output else 0, "")
    return [line.rpartition(": ")[0] for line in output.splitlines()]


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_project(write, jobs):
    cell = {"cell_type": "code", "source": "%time 1\nprint(1)\nprint(2)  # peripaton: ignore"}
    write({"pyproject.toml": f'{TABLE}]\nexclude = ["old/"]\n{NO_PRINT}', ".gitignore": "build/"})
    write(dict.fromkeys(["a.py", "build/b.py", "old/c.py", "env/d.py", "src/e.py"], "print(1)"))
    write({"env/pyvenv.cfg": "", "n.ipynb": json.dumps({"cells": [cell]})})
    places = ["a.py:1:1", "n.ipynb:cell 1:2:1", "src/e.py:1:1"]
    expected = "".join(f"{place}: no-print: use logging\n" for place in places)
    assert cli("scan", "-j", jobs) == (1, expected, "")


def test_workers_that_are_spawned_as_on_windows(write):
    write({"pyproject.toml": NO_PRINT, "a.py": "print(1)", "b.py": "x\nprint(2)"})
    script = (
        "import multiprocessing; multiprocessing.set_start_method('spawn')\n"
        "from peripaton.cli.main import main; main()"
    )
    assert process(sys.executable, "-c", script, "scan", "-j", "2") == cli("scan", "-j", "1")


def test_matches_are_in_the_order_of_the_source(write):
    write({"pyproject.toml": NO_PRINT + CALLS})
    assert found("-", stdin="@a()\ndef f(): return print()() if b() else 0") == [
        f"<stdin>:{match}"
        for match in ("1:2: call", "2:17: call", "2:17: no-print", "2:17: call", "2:30: call")
    ]


@pytest.mark.parametrize(
    "line, rules",
    [
        ("print(1)  # peripaton: ignore[no-print]", ["call"]),
        ("print(1)  # noqa #peripaton:ignore [ call,no-print ] as agreed", []),
        ("print(1)  # peripaton: ignore[call] # peripaton: ignore[no-print]", []),
        ("print(1)  # peripaton: ignore", []),
        ("print(1)  # peripaton: ignore[no-prin]", ["no-print", "call"]),
        ("print(1)  # peripaton: ignore[no-print", ["no-print", "call"]),
        ("print(1)  # peripaton: ignored", ["no-print", "call"]),
        ("print('# peripaton: ignore')", ["no-print", "call"]),
        ("print(  # peripaton: ignore[call]\n)  # peripaton: ignore[no-print]", ["no-print"]),
        ("if x:\n\t'''\n  '''\n\tprint(1)  # peripaton: ignore", []),
    ],
)
def test_ignore_comments(write, line, rules):
    write({"pyproject.toml": NO_PRINT + CALLS})
    assert [each.split(": ")[1] for each in found("-", stdin=line)] == rules


def test_the_nearest_configuration_counts(write, monkeypatch):
    write({"pyproject.toml": f'{TABLE}]\nexclude = ["/plain/old.py"]\n{NO_PRINT}'})
    write({"own/pyproject.toml": CALLS, "plain/pyproject.toml": "broken ="})
    write(dict.fromkeys(["own/a.py", "plain/a.py", "plain/old.py"], "print(1)"))
    everything = ["own/a.py:1:1: call", "plain/a.py:1:1: no-print"]
    assert found() == found("own/a.py", "plain/a.py", "plain/old.py", ".") == everything
    assert found("--config", "own/pyproject.toml", "plain/old.py") == ["plain/old.py:1:1: call"]
    monkeypatch.chdir("plain")
    assert found() == ["a.py:1:1: no-print"]


def test_a_folder_outside_gets_the_current_rules(write, monkeypatch):
    write({"here/pyproject.toml": NO_PRINT, "there/a.py": "print(1)"})
    monkeypatch.chdir("here")
    assert found("../there") == ["../there/a.py:1:1: no-print"]


def test_a_rule_has_its_own_exclusions(write):
    write({"pyproject.toml": f'{NO_PRINT}exclude = ["cli/"]\n{CALLS}exclude = ["a.py"]'})
    write(dict.fromkeys(["a.py", "cli/a.py", "cli/b.py", "c.py"], "print(1)"))
    assert found("--exclude", "c.py") == ["a.py:1:1: no-print", "cli/b.py:1:1: call"]


def test_the_hook_honours_exclude(write):
    hook = (ROOT / ".pre-commit-hooks.yaml").read_text("utf-8")
    program, *arguments = shlex.split(re.search("entry: (.*)", hook)[1])
    write({"pyproject.toml": f'{TABLE}]\nexclude = ["old/"]\n{NO_PRINT}', "old/a.py": "print(1)"})
    assert program == "peripaton" and cli(*arguments, "old/a.py")[:2] == (0, "")


def test_formats(write):
    name = "a,\x1b\n%.py"
    write({"pyproject.toml": CALLS.replace("a call", "100%\\n\\u001b"), name: "x = f(\n)"})
    assert cli("scan").stdout == "a,\\u001b\\n%.py:1:5: call: 100% \\u001b\n"
    assert json.loads(cli("scan", "--format", "json").stdout) == {
        "file": name,
        "line": 1,
        "column": 5,
        "end_line": 2,
        "end_column": 2,
        "rule": "call",
        "message": "100%\n\x1b",
        "class": "Call",
        "text": "x = f(",
    }
    assert cli("scan", "--format", "github").stdout == (
        "::error file=a%2C\\u001b%0A%25.py,line=1,col=5,endLine=2,title=call"
        "::a,\\u001b%0A%25.py:1:5: call: 100%25%0A\\u001b\n"
    )


def test_a_file_that_cannot_be_read_fails_the_scan(write):
    write({"pyproject.toml": NO_PRINT, "a.py": "print(", "b.py": "pass"})
    assert cli("scan", "b.py") == (0, "", "")
    for file, message in ("a.py", "never closed"), ("c.py", "no such file"):
        status, output, errors = cli("scan", "b.py", file)
        assert (status, output) == (1, "") and errors.startswith(file) and message in errors


RULE = f"{NO_PRINT}{TABLE}.rules.r]\n"


@pytest.mark.parametrize(
    "text, report",
    [
        (RULE + 'message = "m"\nfind = "Cal"', "6:9: error: rule `r`: unknown class `Cal`"),
        (RULE + 'message = "m"\nfind = "Name[id = \\"\\u00e9\\"] . Cal"', "6:33: error: rule `r`"),
        (RULE + "message = 'm'\nfind = '''\nCall\n . Cal'''", "8:4: error: rule `r`"),
        (RULE + 'message = "m"\nfind = """Call \\\n  . Cal"""', "7:5: error: rule `r`"),
        (RULE + 'message = "m"\nfind = "Call ."', "6:15: error: rule `r`"),
        (RULE + "message = 'm'\nfind = 'Name[id ~ \"(\"]'", "error: rule `r`"),
        (RULE + 'message = "m"\nfind = "Lambda . Import"', "error: rule `r`: no path"),
        (TABLE + ']\nrules.r = { message = "m", find = "Cal" }', "2:36: error: rule `r`"),
        (RULE + 'find = "Call"', "4:28: error: rule `r`: `message` is missing"),
        (RULE + 'message = "m"\nfind = 1', "6:1: error: rule `r`: `find` must be a string"),
        (RULE + 'mesage = "m"', "5:1: error: rule `r`: unknown key `mesage`"),
        (TABLE + '.rules]\nr = "Call"', "2:1: error: rule `r`: this must be a table"),
        (TABLE + '.rules."a,b"]', "rule `a,b`: an ignore comment could not spell"),
        (f"[{TABLE}.rules]]", "`rules` must be a table of named rules"),
        (TABLE + ".rule.r]", "1:22: error: unknown key `rule`"),
        (TABLE + "]", "has no rules"),
        (f'{TABLE}]\nexclude = "old"\n{NO_PRINT}', "2:1: error: `exclude` must be a list"),
        (f'{TABLE}]\nexclude = ["!"]\n{NO_PRINT}', "2:1: error: `!` is not a pattern"),
        ("[tool.peripaton.scna]", "1:17: error: unknown table `scna`"),
        (RULE + "find = Call\n", "5:8: error: this is not valid TOML: invalid value"),
        (RULE + 'find = """Call', "error: this is not valid TOML"),
    ],
    ids=lambda value: value[-25:],
)
def test_a_wrong_configuration_is_reported_at_its_place(write, text, report):
    write({"pyproject.toml": text, "a.py": "print(1)"})
    status, output, errors = cli("scan")
    assert (status, output) == (1, "")
    assert errors.startswith("pyproject.toml:") and report in errors.splitlines()[0]


def test_a_warning_names_its_rule_every_time(write):
    rule = 'message = "m"\nfind = "FunctionDef & !(FunctionDef . Return)"'
    write({"pyproject.toml": RULE + rule, "a.py": "", "b/c.py": ""})
    for _ in range(2):
        status, _, errors = cli("scan")
        assert status == 0 and errors.startswith("pyproject.toml:6:") and "not has" in errors
        assert errors.count("warning: rule `r`") == 1


def test_no_configuration(write):
    write({"pyproject.toml": "[project]", "a.py": ""})
    for arguments, message in [
        ([], "found no pyproject.toml with a table `[tool.peripaton.scan]`"),
        (["--config", "pyproject.toml"], "pyproject.toml: error: the file has no table"),
        (["--config", "rules.toml"], "rules.toml: error: no such file"),
    ]:
        status, _, errors = cli("scan", *arguments)
        assert status == 1 and message in errors


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_configuration_saved_on_windows(write, encoding):
    write({"pyproject.toml": NO_PRINT.replace("\n", "\r\n").encode(encoding), "a.py": "print()"})
    assert found() == ["a.py:1:1: no-print"]
