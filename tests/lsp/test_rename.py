"""A rename keeps the program's result, or is refused with the reason."""

import pytest

from tests.lsp.client import Failed
from tests.lsp.samples import SHAPES


def renamed(editor, new):
    return editor.after(editor.ask("rename", newName=new))


def refusal(editor, new):
    with pytest.raises(Failed) as failure:
        editor.ask("rename", newName=new)
    assert failure.value.code == -32803
    return str(failure.value)


@pytest.mark.parametrize(
    "text",
    [
        'def ‸@ = 1\n[@, "old", fn old -> old] // old',
        "def old = 1\nfn @ <b> -> [‸@, let old = @ in old end]",
        "@ : visitor {}\nB : @ { (@ -> new ‸@[]) (B -> let @[] = this in 1 end) }\ndef old = 1",
        "A : visitor { x; (A[‸@] -> @) }",
        "C : B {}\nB : @ {}\n‸@ : visitor {}",
        "import lists as ‸@ import pairs as @\n(@.map [new @.Pair[1, 2]] <@ . first>)",
        "A : visitor { ‸@; (A a -> @ + a.@ + {a}.@) }\nB : A { (A -> @) }",
        "A : visitor { @; }\ndef f = fn unknown -> unknown.‸@",
        "A : visitor { ‸@; }\nB : visitor { old; }\nnew A[1].@ + new B[2].old",
        "A : visitor { ‸@; }\nB : visitor { fresh; }\nnew A[1].@ + new B[2].fresh",
        "def broken = (old\ndef f = fn ‸@ -> @",
        "def broken = (1 +\ndef ‸@ = 1\ndef f = @ + unbound",
    ],
)
def test_in_one_file(editor, text):
    editor.type(text.replace("@", "old"))
    assert editor.covered("main.per", editor.ask("prepareRename")) == "old"
    assert renamed(editor, "fresh") == {"main.per": text.replace("‸", "").replace("@", "fresh")}


def test_across_modules_open_or_not(editor):
    editor.save("sub/shapes.per", SHAPES)
    editor.save("other.per", "import sub.shapes as s\ndef c = new s.Circle[1].radius")
    (editor.folder / "latin.per").write_bytes(b"import lists // caf\xe9")
    editor.save("stranger.per", "Circle : visitor { radius; }\nnew Circle[1].radius")
    editor.type("import sub.shapes\nRing : ‸Circle { (Int -> radius) }")
    assert renamed(editor, "Disque") == {
        "sub/shapes.per": SHAPES.replace("Circle", "Disque"),
        "other.per": "import sub.shapes as s\ndef c = new s.Disque[1].radius",
        "main.per": "import sub.shapes\nRing : Disque { (Int -> radius) }",
    }
    editor.type("import sub.shapes\nRing : Circle { (Int -> ‸radius) }")
    assert renamed(editor, "r") == {
        "sub/shapes.per": SHAPES.replace("radius", "r"),
        "other.per": "import sub.shapes as s\ndef c = new s.Circle[1].r",
        "main.per": "import sub.shapes\nRing : Circle { (Int -> r) }",
    }


def test_a_name_is_the_same_however_its_accents_are_written(editor):
    editor.type("import lists as e\u0301\ndef caf\u00e9 = \u00e9.map\n[‸cafe\u0301, e\u0301.map]")
    assert renamed(editor, "x") == {
        "main.per": "import lists as e\u0301\ndef x = \u00e9.map\n[x, e\u0301.map]"
    }


def test_in_visicalc(editor):
    editor.type("A : visitor { ‸x; (A -> x) }\nnew A[new visitor[]]", "a.vc")
    assert renamed(editor, "y") == {"a.vc": "A : visitor { y; (A -> y) }\nnew A[new visitor[]]"}


def test_a_read_in_a_module_that_never_names_the_class(editor):
    editor.save("helper.per", "def size = fn any -> any.x")
    editor.type("import helper\nA : visitor { ‸x; }\n(size new A[1])")
    assert renamed(editor, "y")["helper.per"] == "def size = fn any -> any.y"
    editor.save("other.per", "import helper\nB : visitor { x; }\n(size new B[1])")
    assert "but also the one at other.per:2:15" in refusal(editor, "y")


@pytest.mark.parametrize(
    ("text", "new", "reason"),
    [
        ("def ‸a = 1", "if", "`if` is a reserved word"),
        ("def ‸a = 1", "b c", "not a name"),
        ("def ‸a = 1", "", "not a name"),
        ("def ‸a = 1 def b = 2", "b", "the constant `b` is declared twice"),
        ("def ‸a = 1\nfn b -> a", "b", "the `b` at main.per:2:9 would then mean the parameter"),
        ("def b = 1\nfn ‸a -> b", "b", "would then mean the parameter at main.per:2:4"),
        ("let ‸a = 1, b = 2 in a end", "b", "would then mean the local"),
        ("import lists\ndef ‸a = 1\n(sum [a])", "sum", "would then mean the constant"),
        ("import lists as l\nfn ‸a -> l.map", "l", "main.per:2:9"),
        ("import lists as ‸l\nfn a -> l.map", "a", "main.per:2:9"),
        ("import lists as ‸l import text as t", "t", "alias"),
        ("‸A : visitor { (Int -> 1) }", "Int", "would then mean the class"),
        ("def b = 1\nA : visitor { ‸a; }\nB : A { (A -> b) }", "b", "would then mean the field"),
        ("A : visitor { ‸a; }\nB : A { b; }", "b", "the field `b` is declared twice"),
        ("A : visitor { ‸a; }\nnew A[1].b", "b", "could then read this field"),
        (
            "import errors\nA : visitor { ‸a; }\ndef f = fn v -> (attempt fn _ -> v.b <fn _ -> 0>)",
            "b",
            "could then read this field",
        ),
        (
            "A : visitor { ‸x; }\nB : visitor { x; }\ndef f = fn v -> v.x",
            "y",
            "but also the one at",
        ),
        ("A : visitor { ‸head; }\ndef f = fn v -> v.head", "y", "also that of a list"),
        ("A : visitor { x; }\nB : visitor { x; }\nfn v -> v.‸x", "y", "where it is declared"),
        ("import pairs\nA : visitor { ‸first; }\n(first new A[1])", "y", "in the standard library"),
        ("import lists\n‸map", "y", "belongs to the standard library"),
        ("import ‸lists", "y", "the name of a file"),
        ("[1].‸head", "y", "built in"),
        ("A : visitor { (A -> ‸this) }", "y", "reserved word"),
        ("‸1", "y", "no declared name"),
        ("def ‸a = 1\ndef b = (a +", "c", "an error hides what the `a` at main.per:2:10"),
        ("def f = fn ‸a -> (a +", "c", "does not parse"),
        ('import reflection\n‸A : visitor {}\n(className new A[]) = "A"', "B", "uses reflection"),
        (
            "import lists\n‸A : visitor {}\nB : visitor {}\n(sort [new B[], new A[]])",
            "C",
            "whose order follows their names",
        ),
    ],
)
def test_refusals(editor, text, new, reason):
    assert reason in refusal(editor.type(text), new)


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        (b"import main import lists\n(sum [])", "the `sum` at other.per:2:2 would then mean"),
        (b"import main\ndef sum = 1\nold", "the `sum` at other.per:3:1 would then mean"),
        (b"import main import rival\nold", "`sum` is ambiguous"),
        (b"import main as\ndef a = old", "an error hides"),
        (b"import main\nold // caf\xe9", "other.per:2:11 may use the name"),
    ],
)
def test_refusals_for_the_sake_of_another_file(editor, other, reason):
    editor.save("rival.per", "def sum = 2")
    (editor.folder / "other.per").write_bytes(other)
    assert reason in refusal(editor.type("def ‸old = 1"), "sum")
