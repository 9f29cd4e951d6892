import json

import pytest

from tests.lsp.samples import SHAPES
from tests.support import cli


def codes(problems):
    return [(each.code, each.text) for each in problems]


def test_they_follow_the_typing(editor):
    assert codes(editor.type("def a = 1\nb").problems()) == [("unbound-name", "b")]
    assert editor.type("def a = 1\na").problems() == []


def test_every_broken_declaration_has_one(editor):
    editor.type("def a = )\ndef b = a + c\ndef d = (1 ]\n")
    assert codes(editor.problems()) == [("syntax", ")"), ("unbound-name", "c"), ("syntax", "]")]


def test_a_warning_has_its_hint(editor):
    editor.save("shapes.per", SHAPES)
    [warning] = editor.type("import shapes\nnew Circle[1].radus").diagnostics()
    assert (warning["severity"], warning["code"]) == (2, "unknown-field")
    assert warning["message"].endswith("\nhint: did you mean `radius`?")


def test_related_places_and_unused_code(editor):
    [error] = editor.type("def a = 1\ndef a = 2").diagnostics()
    assert editor.places([each["location"] for each in error["relatedInformation"]]) == [
        "main.per:1 a"
    ]
    assert [each["tags"] for each in editor.type("import lists\n1").diagnostics()] == [[1]]


@pytest.mark.parametrize(
    ("name", "text", "wrong"),
    [
        ("a.vc", "A : visitor {}\nnew B[]", "B"),
        ("a.vc", "A : visitor { (A -> this) }\nnew A[]", "this"),
        ("a.lam", "λx.x )", ")"),
        ("a.fj", "class A extends Object { A() { super(); } }\nnew A().f", "f"),
    ],
)
def test_each_language_has_the_errors_of_check(editor, name, text, wrong):
    [problem] = editor.type(text, name).problems(name)
    assert problem.text.endswith(wrong)
    editor.save(name, text)
    assert problem.message.partition("\n")[0] in cli("check", editor.folder / name).stderr


def test_an_unsaved_import_counts_until_it_is_closed(editor):
    editor.save("lib.per", "def a = 1")
    assert codes(editor.type("import lib\na + b").problems()) == [("unbound-name", "b")]
    editor.type("def a = 1 def b = 2", "lib.per")
    editor.problems(until=lambda found: not found)
    editor.close("lib.per")
    assert codes(editor.problems(until=bool)) == [("unbound-name", "b")]
    assert editor.connection.published[editor.uri("lib.per")]["diagnostics"] == []


def test_an_import_that_was_never_saved(editor):
    assert codes(editor.type("import sub.été\na").problems()) == [("unknown-module", "sub.été")]
    editor.type("def a = 1", "sub/été.per")
    assert editor.problems(until=lambda found: not found) == []


def test_an_unsaved_import_behind_a_link(editor):
    editor.save("real/lib.per", "def a = 1")
    (editor.folder / "lib.per").symlink_to("real/lib.per")
    editor.type("def b = 1", "real/lib.per")
    assert editor.type("import lib\nb").problems() == []


def test_changes_on_disk_are_noticed(editor):
    def after_a_change(until):
        editor.connection.notify("workspace/didChangeWatchedFiles", changes=[])
        return codes(editor.problems(until=until))

    assert editor.type("import lists\n(sum [1])").problems() == []
    editor.save("lists.per", "def total = 1")  # It hides the library's.
    assert after_a_change(bool) == [("unbound-name", "sum")]
    editor.save("lists.per", "def sum = fn x -> x")
    assert after_a_change(lambda found: not found) == []


def test_an_error_in_an_import_shows_at_the_import(editor):
    editor.save("lib.per", "import deeper\ndef a = b")
    editor.save("deeper.per", "\ndef b = c")
    [error] = editor.type("import lib\na").diagnostics()
    assert error["message"] == "`lib` cannot be imported: deeper.per:2:9: unbound name `c`"
    assert editor.places([error["relatedInformation"][0]["location"]]) == ["deeper.per:2 c"]


@pytest.mark.parametrize("data", [b"\0\1\2", b"// caf\xe9"])
def test_an_unreadable_import(editor, data):
    (editor.folder / "lib.per").write_bytes(data)
    [problem] = editor.type("import lists import lib\n(sum [a])").problems()
    assert problem.text == "lib"
    assert "encoding" in problem.message


def test_a_cycle_comes_and_goes(editor):
    editor.type("import main\ndef a = b", "lib.per")
    assert "import cycle" in json.dumps(editor.type("import lib\ndef b = 1").diagnostics())
    assert editor.type("def b = 1").problems() == []
    assert editor.problems("lib.per", until=lambda found: not found) == []
