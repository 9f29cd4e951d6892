"""A cached module is never stale, and a cached run loads no compiler."""

import os
import shutil
import sys

import pytest

from tests.support import ROOT, cli, process


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PERIPATON_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def write(**modules):
    for name, text in modules.items():
        with open(f"{name}.per", "w") as file:
            file.write(text)
        os.utime(f"{name}.per", (0, 0))


def run():
    status, stdout, stderr = cli("run", "main.per")
    return (stdout if status == 0 else stderr).splitlines()[0]


def test_a_change_two_imports_away_is_seen():
    write(main="import middle new B[1, 2].x", middle="import base B : A {}")
    write(base="A : visitor { x; y; }")
    assert run() == "1"
    write(base="A : visitor { y; x; }")
    assert run() == "2"
    write(base="A : visitor { x;    }")
    assert run().startswith("main.per:1:15: error:")


def test_a_new_neighbour_hides_the_library_and_its_removal_shows_it_again():
    write(main="import lists (length [7])")
    assert run() == "1"
    write(lists='def length = fn _ -> "mine"')
    assert run() == '"mine"'
    os.remove("lists.per")
    assert run() == "1"


def test_a_new_main_uses_cached_imports_as_it_would_fresh_ones():
    write(shapes="A : visitor { x; (A -> x) } def one = new A[1]", main="import shapes one")
    assert run() == "new A[1]"
    write(main="import shapes B : A { (B -> 0) } [(new B[2] one), (new B[2] new B[3])]")
    assert run() == "[2, 0]"


def test_a_cached_error_reads_the_same():
    write(main="import other (f 0)", other="def f = fn n -> 1 + 1 / n")
    first = cli("run", "main.per")
    assert first.stderr.startswith("other.per:1:21: error: division by zero")
    assert cli("run", "main.per") == first


def test_damaged_entries_are_made_again(folder):
    write(main="import lists (length [7])")
    assert run() == "1"
    for entry in sorted((folder / "cache").iterdir())[::2]:
        entry.write_bytes(entry.read_bytes()[:-9])
    assert cli("run", "main.per") == (0, "1\n", "")


def test_a_cached_run_needs_no_parser_until_the_compiler_changes(folder):
    for package in ("visicalc", "translators", "peripaton", "stdlib"):
        shutil.copytree(ROOT / package, folder / package)
    write(main="import io (print 1)")

    def loads_lark():
        outcome = process(sys.executable, "-X", "importtime", "-m", "peripaton", "run", "main.per")
        assert outcome.stdout == "1\n"
        return " lark\n" in outcome.stderr

    assert [loads_lark(), loads_lark()] == [True, False]
    with open(folder / "translators/python/emitter.py", "a") as file:
        file.write("# changed\n")
    assert loads_lark()
