"""How a paste is cut into entries."""

from unittest import mock

import pytest

from peripaton.repl.commands import EntryReader
from peripaton.repl.entries import cut_block, numbered
from tests.support import ROOT


def cut(text):
    return [entry.text for entry in cut_block(numbered(text), "<repl>", EntryReader())]


@pytest.mark.parametrize(
    "entries",
    [
        ["def x = 5", "def y = 1 / 0", "ghost", "-x"],
        ["A : B {}\nC : visitor {}\nB : visitor {}", "D : A {}"],
        ["def f = fn n -> (g n)\ndef g = fn n -> (f n)", "def f = 1"],
        ["def f = fn n -> (g n)", "def f = 1", "def g = 2"],
        ["// About x.\ndef x = 1\n  // More.\n  + (2\n  * 3)\n  - 4", ":info x", "// The end."],
        [":lambda (\\x.\nx)", ":step (f\n1)", ":load a("],
        ["(1 +", ":quit"],
        [":info visitor", "{1}.x"],
    ],
)
def test_entries_stay_apart_unless_one_names_a_later_one(entries):
    assert cut("\n".join(entries)) == entries


@pytest.mark.parametrize("line", ["fn x ->", "1 + // more", "(1", "if x then 0 else"])
def test_a_long_entry_is_not_parsed_at_every_line(line):
    entry = f"{line}\n" * 100 + "1" + ")" * 100 * line.count("(")
    reader = mock.Mock(wraps=EntryReader(), reads_terms=False)
    assert [each.text for each in cut_block(numbered(f"{entry}\n2"), "", reader)] == [entry, "2"]
    assert reader.read.call_count < 25


def test_a_long_conditional_that_lacks_its_else_costs_no_later_entry():
    entry = "if x then 0" + "\nelse if x then 0" * 20
    assert cut(f"{entry}\ndef y = 1\ny") == [entry, "def y = 1", "y"]


@pytest.mark.parametrize("module", ["lists", "maps", "parsing", "pretty"])
def test_a_pasted_module_defines_what_the_file_does(shell, enter, module):
    assert [
        text for text in cut((ROOT / f"stdlib/{module}.per").read_text("utf-8")) if enter(text)
    ] == []
    pasted = set(shell.session.scope.constants)
    enter(":reset", f":load {ROOT}/stdlib/{module}.per")
    assert pasted == set(shell.session.scope.constants)
