"""What Tab offers."""

from pathlib import Path

import pytest

from peripaton.repl.completion import complete


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (":re", [":reload", ":reset"]),
        (":language l", ["lambda"]),
        (":edit s", ["shapes.per", "solids/"]),
        (":edit tw", ["twice"]),
        (":step --strategy n", ["name", "normal"]),
        (":help ca", ["calculus"]),
        (":translate --o", ["--optimize"]),
        (":translate --to ", ["fj", "java", "python", "visicalc"]),
        (":lambda \\x.tw", ["twice"]),
        (":dispatch Pair Pa", ["Pair"]),
        (":load ", ["my lib/", "shapes.per", "solids/"]),
        (":load my lib/", ["a.lam"]),
        (":step solids/c", ["cube.per"]),
        ('(readFile "no', ["notes.txt"]),
        ("import sh", ["shapes"]),
        ("import soli", ["solids."]),
        ("import solids.", ["solids.cube"]),
        ("import lis", ["lists"]),
        ("new P", ["Pair"]),
        ("new o.S", ["o.Some"]),
        ("Q : Wa", ["Waiting"]),
        ("(pa", ["pair"]),
        ("o.isS", ["o.isSome"]),
        ("pair.", ["left", "right"]),
        ("pair.left.", ["head", "tail"]),
        ("pair.nothing.", []),
        ("(f x).ri", ["right"]),
        ("Q : Pair { (Int -> ri", ["right"]),
        ("fn number -> nu", ["number"]),
        ("acc", ["acceptor"]),
        ("_h", ["_hidden"]),
    ],
)
def test_offers(shell, enter, text, expected):
    for name in ("shapes.per", "notes.txt", ".hidden.per", "solids/cube.per", "my lib/a.lam"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).touch()
    enter(
        "import options as o Pair : visitor { left; right; }",
        "def pair = new Pair[[1], 2] def _hidden = 0",
        ":lambda twice = \\f x.f (f x)",
        "Waiting : Ghost {}",
    )
    offers = complete(shell, text)
    assert [offer.text for offer in offers] == expected
    assert all(
        text.endswith(offer.typed) and offer.text.startswith(offer.typed) for offer in offers
    )


def test_the_lambda_prompt_offers_its_own_definitions(shell, enter):
    enter("def Successor = 1", ":language lambda --prelude", "SUM = PLUS")
    for text in ("\\x.SU", ":step SU", ":info SU"):
        assert [offer.text for offer in complete(shell, text)] == ["SUB", "SUCC", "SUM"]


def test_a_file_name_that_a_terminal_would_obey_is_not_offered(shell):
    for name in ("a\nb.per", "a\u202eb.per", "ab.per"):
        Path(name).touch()
    assert [offer.text for offer in complete(shell, ":load a")] == ["ab.per"]
