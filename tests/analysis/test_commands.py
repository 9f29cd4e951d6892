"""Warnings in `check` and at the REPL."""

import json
import sys
from pathlib import Path

import pytest

from tests.support import cli, process

WRONG = "A : visitor { x; } new A[1].y"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_warning_fails_only_a_strict_check():
    assert cli("check", "-e", WRONG)[:2] == (0, "")
    status, _, stderr = cli("check", "--strict", "-e", WRONG)
    assert status == 1
    assert stderr.startswith("<inline>:1:29: warning: an `A` has no field `y` [unknown-field]")
    assert cli("check", "--strict", "--no-warnings", "-e", WRONG) == (0, "", "")


@pytest.mark.parametrize(
    ("ending", "status"),
    [
        (" // peripaton: ignore[unknown-field]", 0),
        (" // Meant to fail. //peripaton:ignore[unused, unknown-field]", 0),
        (" // peripaton: ignore[unused]", 1),
        ("\n// peripaton: ignore[unknown-field]", 1),
        (' = "// peripaton: ignore[unknown-field]"', 1),
    ],
)
def test_a_comment_silences_its_own_code_on_its_own_line(ending, status):
    assert cli("check", "--strict", "-e", WRONG + ending).status == status


def test_json_has_the_diagnostics_of_every_language():
    files = {"a.per": WRONG, "b.vc": "A : visitor {} (new A[] new A[])", "c.lam": "(", "d.fj": "x"}
    for name, text in files.items():
        Path(name).write_text(text)
    status, stdout, stderr = cli("check", "--json", *files, "missing.per")
    records = {each["file"]: each for each in map(json.loads, stdout.splitlines())}
    assert (status, stderr, sorted(records)) == (1, "", [*files, "missing.per"])
    assert records["a.per"] == {
        "file": "a.per",
        "line": 1,
        "column": 29,
        "end_line": 1,
        "end_column": 30,
        "severity": "warning",
        "code": "unknown-field",
        "message": "an `A` has no field `y`",
        "hint": "its fields: `x`",
        "related": [],
    }
    assert (records["b.vc"]["code"], records["missing.per"]["line"]) == ("falls-through", None)


def test_only_the_files_that_are_given_get_warnings_and_each_once():
    Path("shapes.per").write_text("def side = fn s -> s.side\ndef _idle = 0")
    Path("main.per").write_text("import shapes A : visitor { x; } (side new A[1])")
    alone = cli("check", "main.per").stderr
    assert "main.per:1:34: warning: inside `side`" in alone
    assert "note: shapes.per:1:22: it happens here" in alone
    assert "_idle" not in alone
    assert cli("check", ".", "main.per").stderr.count("warning:") == 2


def test_an_error_brings_no_warnings_after_it():
    Path("broken.per").write_text("B : visitor { y }")
    Path("main.per").write_text(f"import broken import lists {WRONG}")
    Path("other.per").write_text(WRONG)
    stderr = cli("check", ".").stderr
    assert (stderr.count("error:"), stderr.count("warning:"), "other.per" in stderr) == (1, 1, True)


def test_running_does_not_load_the_analysis():
    stderr = process(sys.executable, "-X", "importtime", "-m", "peripaton", "run", "-e", "1").stderr
    assert "peripaton.languages" in stderr
    assert "peripaton.analysis" not in stderr


def test_the_repl_warns_at_each_entry_and_goes_on():
    entries = (
        "import lists\ndef _x = 1\nA : visitor { x; }\ndef f = fn _ -> new A[1].y\n(map [1] <3>)"
    )
    _, stdout, stderr = cli(stdin=entries)
    assert (stdout, stderr.count("warning:")) == ("[1]\n", 2)
    assert "<stdin>:5:1: warning: inside `map`" in stderr


def test_the_repl_knows_that_other_entries_set_cells():
    entries = 'import cells\ndef c = (newCell 0)\n(setCell c <"a">)\n(getCell c) + "b"'
    assert cli(stdin=entries + "\n:type (getCell c)") == (0, '"ab"\nInt | unknown\n', "")


def test_type_lists_classes_and_runs_nothing():
    entries = 'import io\n2.5\n:type it\n:t if 1 < 2 then (print 1) else "s"\n:type (error "e")'
    assert cli(stdin=entries) == (0, "2.5\nReal\nString | Unit\nno value\n", "")


@pytest.mark.parametrize("entries", [":type", ":type def x = 1", ":language lambda\n:type \\x.x"])
def test_type_takes_only_an_expression(entries):
    _, stdout, stderr = cli(stdin=entries)
    assert (stdout, stderr.count("error: `:type`")) == ("", 1)
