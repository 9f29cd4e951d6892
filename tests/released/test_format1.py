"""What users stored with commit 8ca5fce must open in every later release.

That commit made the files in format1/. They are never made again or edited; a later format gets a
folder of its own.
"""

import ast
import importlib
import pickle
import runpy
import shutil
from pathlib import Path

import pytest

from peripaton.adaptive import ClassGraph, compile_traversal
from peripaton.repl import editor
from tests.support import cli

STORED = Path(__file__).parent / "format1"


@pytest.fixture
def team(monkeypatch):
    monkeypatch.syspath_prepend(STORED)
    staff = importlib.import_module("staff")
    inner = staff.Team([staff.Person("Bo")], {}, staff.Person("Cy"))
    return staff.Team([staff.Person("Al"), inner], {"a": staff.Person("Di")}, staff.Person("Ed"))


def names(people):
    return [person.name for person in people]


def unpickled(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


class Roll(list):
    def before_Person(self, person):
        self.append(person)


def test_pickled_traversals_in_each_mode(team):
    traversals = unpickled("staff_traversals")
    assert [each.mode for each in traversals[:3]] == ["static", "dynamic", "interpreted"]
    for traversal in traversals:
        traversal.run(team, roll := Roll())
        assert names(traversal.select(team)) == ["Al", "Bo", "Cy"]
        assert set(names(roll)) >= {"Al", "Bo", "Cy"}


def test_a_pickled_traversal_of_python_code():
    found = unpickled("ast_traversal").select(ast.parse("f(lambda: g(h()))"))
    assert [ast.unparse(call) for call in found] == ["g(h())", "h()"]


def test_class_graphs_pickled_and_as_text(team):
    text = (STORED / "staff.graph").read_text("utf-8")
    for graph in (unpickled("staff_graph"), ClassGraph.parse(text)):
        assert names(compile_traversal("{lead}Person", graph).select(team)) == ["Cy", "Ed"]


def test_emitted_python(team):
    walker = runpy.run_path(STORED / "walker.py.txt")
    assert names(walker["select"](team)) == ["Al", "Bo", "Cy"]


def test_emitted_peripaton(engine, monkeypatch):
    monkeypatch.chdir(STORED)
    program = "import walker (select new Branch[new Tip[1], new Tip[2]])"
    assert cli("run", "--engine", engine, "-e", program) == (0, "[new Tip[1], new Tip[2]]\n", "")


@pytest.mark.parametrize("stage", ["extras", "lets"])
def test_lowered_programs(engine, stage):
    assert cli("run", "--engine", engine, STORED / f"lowered_{stage}.per") == (0, "sum\n14\n", "")


def test_the_history_of_the_repl(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    (tmp_path / "peripaton").mkdir()
    shutil.copy(STORED / "history", tmp_path / "peripaton/history")
    entries = editor._History(editor.history_path()).load_history_strings()
    assert list(entries) == ["(double 21)", "def double = fn n ->\n  2 * n"]
