"""Quick fixes and formatting."""

import pytest

from tests.lsp.client import applied
from tests.lsp.samples import SHAPES


def fixes(editor, text, name="main.per"):
    """What each fix for the text's first diagnostic makes of the files."""
    editor.save("shapes.per", SHAPES)
    first = editor.type(text, name).diagnostics(name)[0]
    actions = editor.connection.request(
        "textDocument/codeAction",
        textDocument={"uri": editor.uri(name)},
        range=first["range"],
        context={"diagnostics": [first]},
    )
    assert all(action["diagnostics"] == [first] for action in actions)
    return {action["title"]: editor.after(action["edit"]) for action in actions}


@pytest.mark.parametrize(
    ("text", "title", "expected"),
    [
        ("(sum [1])", "Import `lists`", "import lists\n\n(sum [1])"),
        ("new Circle[1]", "Import `shapes`", "import shapes\n\nnew Circle[1]"),
        (
            "#!/bin/x\n// About.\n\n// Of a.\ndef a = unit",
            "Import `shapes`",
            "#!/bin/x\n// About.\n\nimport shapes\n\n// Of a.\ndef a = unit",
        ),
        ("import io // Why.\r\nsum", "Import `lists`", "import io // Why.\r\nimport lists\r\nsum"),
        (
            "import io\nimport text\nsum",
            "Import `lists`",
            "import io\nimport lists\nimport text\nsum",
        ),
        ("import lists as l\nsum", "Change to `l.sum`", "import lists as l\nl.sum"),
        ("fn total -> totl", "Change to `total`", "fn total -> total"),
        ("import shapes\nnew Circel[1]", "Change to `Circle`", "import shapes\nnew Circle[1]"),
        ("import shaeps", "Change to `shapes`", "import shapes"),
        (
            "import shapes\nnew Circle[1].radus",
            "Change to `radius`",
            "import shapes\nnew Circle[1].radius",
        ),
        ("import lists\n1", "Remove the import", "1"),
    ],
)
def test_a_fix(editor, text, title, expected):
    assert fixes(editor, text)[title] == {"main.per": expected}


def test_an_import_that_would_make_a_cycle_is_not_offered(editor):
    editor.save("user.per", "import main\ndef helper = 1")
    assert fixes(editor, "def a = helper") == {}


def test_missing_cases_go_into_the_visitor_wherever_it_is(editor):
    family = "T : visitor {}\nA : T {}\nB : T {}\nC : T {}\nD : T {}\n"
    editor.save("lib.per", family + "def f = visitor {\n  (A <_> -> 1)\n  (B <n> -> n)\n}\n")
    text = "import lib import lists\n(map [new A[], new C[], new D[]] <fn t -> (f t <1>)>)"
    added = "  (B <n> -> n)\n  (C <n> -> todo)\n  (D <n> -> todo)\n"
    assert fixes(editor, text) == {
        "Add methods for `C` and `D`": {
            "lib.per": editor.text("lib.per").replace("  (B <n> -> n)\n", added)
        }
    }


def test_a_missing_case_in_visicalc(editor):
    text = "T : visitor {}\nA : T {}\nB : T {}\nC : T {}\n"
    text += "V : visitor { (A -> new V[]) (B -> new V[])@}\n(new V[] new C[])"
    assert fixes(editor, text.replace("@", " "), "a.vc") == {
        "Add a method for `C`": {"a.vc": text.replace("@", " (C -> todo) ")}
    }


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.per", 'def  a="😀"//c\ndef b=[1,2]', 'def a = "😀"  //c\ndef b = [1, 2]\n'),
        ("a.per", "\ufeffdef a=1\r\ndef b=2\r\n", "\ufeffdef a = 1\r\ndef b = 2\r\n"),
        ("a.vc", "A:visitor{}new A[]", "A : visitor {}\nnew A[]\n"),
        ("a.per", "def  a = (", "def  a = ("),
        ("a.lam", "λx.  x", "λx.  x"),
    ],
)
def test_formatting(editor, name, text, expected):
    edits = editor.type(f"{text}‸", name).ask(
        "formatting", options={"tabSize": 8, "insertSpaces": False}
    )
    assert applied(text, edits) == expected
