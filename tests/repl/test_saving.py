"""`:save`: the file gives each name the meaning that it had in the session."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import cli

ENTRIES = [
    *("def x = 1", "def x = x + 10", "def y = x * 2", "def f = fn n -> n + (x /* read */)"),
    *("def f = fn n -> if n < 1 then y else (f n - 1)", "(f 2) + 1", "it + x", "def y = it"),
    *("A : visitor { (A -> x) (B -> 0) }", "B : A { (Int -> y) }", "def x = (new B[] new B[])"),
    *("A : visitor { (A -> 7) }", "def x_1 = 5", "def f = fn x -> let y = x in y + x_1 end"),
    *("import theirs", "def sum = fn list -> 0", "def y = (sum [x, y])", "import theirs as l"),
    *("import mine as l", "def x = (l.sum [1, 2])", "import mine", ":load file.per", ":reload"),
]
PROBES = ["x", "y", "(f 3)", "(new A[] new A[])", "(new B[] 1)", "(new B[] new A[]) = 7"]


def without_versions(output):
    """A saved class may have a new name, and an error a new place."""
    value = output.partition("\n")[0]  # Warnings follow it.
    return "error" if "error" in output else re.sub(r"_\d+", "", value)


@settings(max_examples=settings.default.max_examples // 3)
@given(st.lists(st.sampled_from(ENTRIES), min_size=8, max_size=20))
def test_a_saved_session_loads_with_the_same_meanings(enter, entries):
    Path("theirs.per").write_text("def sum = fn list -> list.head + list.tail.head")
    Path("mine.per").write_text("def sum = fn list -> 99")
    Path("file.per").write_text("import mine def y = (sum []) def f = fn n -> y + n 4")
    enter(":reset", "def x = 2 def y = 3 def f = fn n -> n A : visitor {} B : A {}", *entries)
    assert "will not load" not in enter(":save --force saved.per")
    before = [enter(probe) for probe in PROBES]
    assert "error" not in enter(":reset", ":load saved.per")
    after = [enter(probe) for probe in PROBES]
    assert list(map(without_versions, after)) == list(map(without_versions, before))


def test_only_what_is_still_needed_is_saved_with_its_comments(enter):
    enter("def x = 1", "def x = 2 // two", "// Why.\ndef y = x", "y", "def x = 3", "ghost")
    assert enter(":save a") == ""
    assert Path("a.per").read_text() == "def x_1 = 2 // two\n// Why.\ndef y = x_1\ndef x = 3\n"


def test_a_file_is_replaced_only_if_nothing_would_be_lost(enter):
    Path("a.per").write_text("precious")
    assert "--force" in enter("def x = 1", ":save a.per")
    assert Path("a.per").read_text() == "precious"
    assert enter(":save a.per --force") == enter("def x = 2", ":save") == enter(":save ./a") == ""
    assert Path("a.per").read_text() == "def x = 2\n"
    assert "--force" in enter(":reset", "def y = 1", ":save a.per")
    enter(":save b.per")
    Path("b.per").write_text("edited")
    assert "--force" in enter(":save")


def test_a_file_that_is_both_loaded_and_imported_keeps_one_copy_of_its_classes(enter):
    Path("a.per").write_text("A : visitor {}")
    Path("b.per").write_text("import a def v = visitor { (A -> 1) }")
    assert enter(":load b.per", ":load a.per", "def n = (v new A[])", ":save c") == ""
    assert enter(":reset", ":load c", "[n, (v new A[])]") == "[1, 1]"


def test_imports_are_named_from_the_folder_of_the_file(enter):
    Path("lib").mkdir()
    Path("lib/helper.per").write_text("def one = 1")
    Path("lib/a.per").write_text("import helper def two = one + 1")
    assert enter(":load lib/a.per", ":save top") == enter(":save lib/beside") == ""
    assert Path("top.per").read_text().startswith("import lib.helper\n")
    assert Path("lib/beside.per").read_text().startswith("import helper\n")
    Path("other").mkdir()
    assert "put that file beside it" in enter(":save other/far")


def test_what_cannot_be_saved_faithfully_is_said(enter):
    assert "saved as comments" in enter("A : Ghost {}", ":save a")
    assert "// A : Ghost {}" in Path("a.per").read_text()
    assert "built-in `Nil` is hidden" in enter("def e = new Nil[]", "Nil : visitor {}", ":save")
    assert "import cycle" in enter(":reset", "import lists", ":save lists")


def test_the_calculus_can_be_saved_as_visicalc(enter):
    assert enter("A : visitor { (A -> new A[]) }", ":save a.vc") == ""
    assert "more than VisiCalc" in enter("def x = 1", ":save a.vc")
    assert enter(":reset", ":load a.vc", "(new A[] new A[])") == "new A[]"


def test_lambda_definitions_go_to_a_file_of_their_own(enter):
    enter(":language lambda --prelude", "a = junk", "a = K", r"b = \x.a x", "a = I", ":save terms")
    text = Path("terms.lam").read_text()
    assert text == "-- Read this file with --prelude.\na = K\nb = \\x.a x\na = I\n"
    assert cli("lambda", "--prelude", "-e", text + "a b p q").stdout == "p\n"


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ([":save a"], "no class, constant or import to save"),
        (["def x = 1", ":save a.lam"], "no lambda definition"),
        (["def x = 1", ":save"], "nothing has been saved yet"),
        (["def x = 1", ":save a.fj"], "cannot be saved as Featherweight Java"),
        (["def x = 1", ":save nowhere/a.per"], "cannot write the file: no such file"),
        (["def x = 1", ":save ."], "cannot write the file"),
    ],
)
def test_mistakes_write_nothing(enter, entries, message):
    assert message in enter(*entries)
    assert list(Path().iterdir()) == []
