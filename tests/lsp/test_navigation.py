"""Definitions, references, implementations, hover and symbols."""

import pytest

from tests.lsp.samples import SHAPES


@pytest.fixture(autouse=True)
def shapes(editor):
    editor.save("shapes.per", SHAPES)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("import shapes\n(ar‸ea 1)", ["shapes.per:12 area"]),
        ("import shapes\nnew Circle‸[1]", ["shapes.per:6 Circle"]),
        ("import shapes as s\nnew s.‸Circle[1]", ["shapes.per:6 Circle"]),
        ("import shapes as s\n‸s.unit", ["main.per:1 s"]),
        ("import sh‸apes", ["shapes.per:1 "]),
        ("import shapes\nA : visitor { radius; }\nnew Circle[1].‸radius", ["shapes.per:7 radius"]),
        ("import shapes\nRing : Circle { (Int -> ‸radius) }", ["shapes.per:7 radius"]),
        ("A : visitor { x; }\nB : visitor { x; }\nfn v -> v.‸x", ["main.per:1 x", "main.per:2 x"]),
        ("def x = 1\ndef f = fn x ->\nlet x = ‸x in x end", ["main.per:2 x"]),
        ("let [a,\nb] = [1, 2] in ‸b end", ["main.per:2 b"]),
        ("new ‸Nil[]", []),
        ("import primitives\n‸show", []),
        ("import missing‸", []),
        # None of these parses.
        ("import shapes\ndef f = fn x -> (‸area x <\ndef g = 1", ["shapes.per:12 area"]),
        ("def f = fn x -> let y = 1,\nz = (x ‸y", ["main.per:1 y"]),
        ("def f = (1 +\ndef g = ‸f", ["main.per:1 f"]),
    ],
)
def test_definition(editor, text, expected):
    assert editor.places(editor.type(text).ask("definition")) == expected


def test_definition_in_the_library_and_in_visicalc(editor):
    [place] = editor.places(editor.type("import lists\n‸map").ask("definition"))
    assert place.endswith(" map") and "lists.per:" in place
    editor.type("A : visitor {\nx; (A -> ‸x) }\nnew A[new visitor[]]", "a.vc")
    assert editor.places(editor.ask("definition")) == ["a.vc:2 x"]


def test_definition_in_an_unsaved_import_that_does_not_parse(editor):
    editor.type("\ndef area = fn x -> (x", "shapes.per")
    editor.type("import shapes\n‸area")
    assert editor.places(editor.ask("definition")) == ["shapes.per:2 area"]


def references(editor, with_declaration=True):
    found = editor.ask("references", context={"includeDeclaration": with_declaration})
    return sorted(editor.places(found))


def test_references_reach_files_that_are_not_open(editor):
    editor.save("other.per", "import shapes as s\ndef area = 1\ndef b = [area,\ns.area]")
    editor.save("stranger.per", "def area = 1 area")
    editor.type('import shapes\n[‸area, "area", fn area -> area] // area')
    assert references(editor) == ["main.per:2 area", "other.per:4 area", "shapes.per:12 area"]
    assert references(editor, with_declaration=False) == ["main.per:2 area", "other.per:4 area"]


def test_references_to_a_field_follow_the_classes(editor):
    editor.type("import shapes\nA : visitor { radius; }\nnew A[1].radius +\nnew Circle[1].‸radius")
    in_shapes = ["shapes.per:13 radius", "shapes.per:13 radius", "shapes.per:7 radius"]
    assert references(editor) == ["main.per:4 radius", *in_shapes]


def test_highlights(editor):
    found = editor.type("fn x -> [‸x, fn x -> x]").ask("documentHighlight")
    assert [each["range"]["start"]["character"] for each in found] == [3, 9]


def test_implementations_are_the_methods_that_dispatch_can_choose(editor):
    def lines(text):
        found = editor.places(editor.type(f"import shapes\n{text}").ask("implementation"))
        return sorted(place.split()[0] for place in found)

    assert lines("(‸area new Square[1] <2>)") == ["shapes.per:14"]
    assert lines("def f = fn s -> ‸(area s <2>)") == ["shapes.per:13", "shapes.per:14"]
    assert lines("(area (‸(fn x -> x) new Circle[1]) <2>)") == ["main.per:2"]
    assert lines("‸1") == []


def hover(editor, text):
    found = editor.type(f"import shapes\n{text}").ask("hover")
    return found and found["contents"]["value"]


def test_hover_has_the_declaration_its_comment_and_the_classes(editor):
    assert hover(editor, "new Circle[1.5].‸radius") == (
        "```peripaton\nradius;  // a field of Circle\n```\n\nIn metres.\n\nClasses: `Real`"
    )
    assert hover(editor, "new ‸Circle[1]") == (
        "```peripaton\nCircle : Shape {\n  radius;  // In metres.\n}\n```\n\nA round one."
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("‸area", "How much room a shape takes, times `scale`."),
        ("import shapes as ‸s", "Plane figures."),
        ("def ‸a = [1]", "Classes: `Cons`"),
        ('let ‸x = if unit = 1 then 1 else "a" in x end', "Classes: `Int | String`"),
        ("let x = new Square[1] in (‸x + end", "Classes: `Square`"),
        ("‸(area new Square[1] <1>)", "Classes: `Int`"),
        ("A : visitor { (‸Cons -> 1) }", "Cons : List { head; tail; }"),
        ("A : visitor { (Int -> ‸acceptor) }", "Classes: `Int`"),
        ("// a <b> *c* `d<e>`\ndef ‸f = 1", r"a \<b> \*c\* `d<e>`"),
    ],
)
def test_hover(editor, text, expected):
    assert expected in hover(editor, text)


def test_there_is_no_hover_in_a_comment(editor):
    assert hover(editor, "[unit, // un‸it\n1]") is None


def test_symbols(editor):
    def tree(symbols):
        return [(each["name"], each["kind"], *tree(each["children"])) for each in symbols]

    editor.type("A : visitor { x; (Int -> x + ) }\ndef\ndef f = visitor { (A -> 1) }\ndef n = 1‸")
    assert tree(editor.ask("documentSymbol")) == [
        ("A", 5, ("x", 8), ("Int", 6)),
        ("f", 12, ("A", 6)),
        ("n", 14),
    ]
    found = editor.connection.request("workspace/symbol", query="crcl")
    assert editor.places([each["location"] for each in found]) == ["shapes.per:6 Circle"]
