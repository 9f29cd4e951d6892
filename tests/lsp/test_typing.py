"""Completion and signature help, mostly in text that does not parse yet."""

import pytest

from tests.lsp.client import applied
from tests.lsp.samples import SHAPES


@pytest.fixture(autouse=True)
def shapes(editor):
    editor.save("shapes.per", SHAPES)


def offered(editor, text, name="main.per"):
    """In the order of the menu, and without keywords."""
    items = sorted(editor.type(text, name).ask("completion"), key=lambda item: item["sortText"])
    return [item["label"] for item in items if item["kind"] != 14]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("def f = fn a <b> -> let c = 1, d = ‸, e = 2 in e end", "c b a f area unit"),
        ("def f = fn a -> let c = 1 in (c ‸\ndef g = 1", "c a f g area unit"),
        ("def f = fn a -> [fn b -> b, ‸]", "a f area unit"),
        ("def f = fn index -> in‸", "index f area unit"),
        ("R : Circle { w; (Square[s] q <k> -> ‸\n (Int n -> n) }", "k q s w radius area unit"),
        ("‸\ndef f = 1", "f area unit"),
        ("_‸", "_secret area unit"),
        ("new Circle[1].‸", "radius"),
        ("def f = visitor { (Square s -> (area s.‸) }\ndef g = 1", "side"),
        ("def c = [new Circle[1]]\ndef d = c.head.r‸", "radius"),
        ("def f = fn any -> any.‸", "radius side head tail"),
        ("unit.‸", ""),
        ("import shapes as s\ns.‸", "area unit"),
        ("import shapes as s\nnew s.‸", "Circle Shape Square"),
        ("A : visitor {}\nnew ‸", "A Circle Cons List Nil Shape Square Unit visitor"),
        ("A : ‸", "A Circle Cons List Nil Shape Square Unit visitor"),
        ("def ‸", ""),
        ("fn na‸", ""),
        ("// a ‸", ""),
        ("/* a ‸", ""),
        ('"a ‸"', ""),
        ('"a ‸', ""),
        ("1‸", ""),
    ],
)
def test_completion(editor, text, expected):
    assert offered(editor, f"import shapes\n{text}") == expected.split()


def test_a_method_may_accept_a_built_in_class(editor):
    assert {"Int", "Circle"} <= set(offered(editor, "import shapes\ndef f = visitor { (‸) }"))


def test_visicalc_has_only_its_own_names(editor):
    assert offered(editor, "A : visitor {}\nnew ‸", "a.vc") == ["A", "visitor"]
    items = editor.type("A : visitor { x; (A -> ‸", "a.vc").ask("completion")
    assert [item["label"] for item in items] == ["x", "acceptor", "new"]


def test_imports(editor):
    editor.save("sub/été.per", "")
    editor.save("not a name.per", "")
    editor.type("", "unsaved.per")
    names = offered(editor, "import ‸\ndef a = 1")
    assert names[:3] == ["shapes", "sub.", "unsaved"]
    assert {"lists", "adaptive.graphs"} <= set(names)
    [item] = editor.type("import sub.é‸").ask("completion")
    assert applied("import sub.é", [item["textEdit"]]) == "import sub.été"


def test_an_item_has_its_declaration_and_comment(editor):
    item = editor.type("import shapes\nar‸").ask("completion")[0]
    assert (item["label"], item["detail"]) == ("area", "def area = visitor {")
    assert item["documentation"].startswith("How much room")


@pytest.mark.parametrize(
    ("text", "label", "parameter"),
    [
        ("(area new Square[1] <‸", "(area Square <scale>)", "scale"),
        ("(area ‸)", "(area Circle <scale>)", "Circle"),
        ("def 𝒻 = fn 𝓍 <a, b> -> a\n(𝒻 1 <2, ‸>)", "(𝒻 𝓍 <a, b>)", "b"),
        ("def f = fn x <a, b> -> a\n(f 1 <2‸, 3>)", "(f x <a, b>)", "a"),
        ("def f = fn x <a, b> -> a\n(f 1 <(f 1 <1, 2>)‸", "(f x <a, b>)", "a"),
        ("import lists\ndef g = (fold [1] <0,‸\ndef h = 1", "(fold Cons <soFar, f>)", "f"),
        ("R : Circle { w; }\nnew R[1, ‸", "new R[w, radius]", "radius"),
        ("new Circle[‸]", "new Circle[radius]", "radius"),
    ],
)
def test_signature_help(editor, text, label, parameter):
    found = editor.type(f"import shapes\n{text}").ask("signatureHelp")
    signature = found["signatures"][found["activeSignature"]]
    start, end = signature["parameters"][found["activeParameter"]]["label"]
    marked = signature["label"].encode("utf-16-le")[2 * start : 2 * end].decode("utf-16-le")
    assert (signature["label"], marked) == (label, parameter)


def test_there_is_no_signature_outside_an_invocation(editor):
    assert editor.type("import shapes\n(area 1 <2>)‸").ask("signatureHelp") is None
    assert editor.type("def a = 1 <‸").ask("signatureHelp") is None
