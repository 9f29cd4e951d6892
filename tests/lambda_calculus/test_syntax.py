import pytest

from translators.lambda_calculus.parser import parse
from translators.lambda_calculus.printer import print_term
from translators.lambda_calculus.syntax import Definition
from visicalc.diagnostics import IncompleteInput, StaticError


def items(text):
    return [
        f"{item.name} = {print_term(item.term)}"
        if isinstance(item, Definition)
        else print_term(item)
        for item in parse(text)
    ]


@pytest.mark.parametrize(
    "text",
    [
        r"\x.\y.x",
        "λx.λy.x",
        "λxλy.x",
        "𝜆x y.x",
        r"\x -> \y→x",
        r"\x y ↦ x",
        r"\x\y.x",
        "\\ x\u00a0y . ((x))",
        "#!/usr/bin/env peripaton\n\\x -- one\n # two\n y. // three\n /* four */ x;",
    ],
)
def test_spellings(text):
    assert items(text) == [r"\x.\y.x"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(a b) c", ["a b c"]),
        ("a (b c)", ["a (b c)"]),
        (r"f (\x.x y)", [r"f \x.x y"]),
        (r"(f \x.x) y", [r"f (\x.x) y"]),
        ("fλx.x", [r"f \x.x"]),
        ("if true x₁' _ 2x letter inn", ["if true x₁' _ 2x letter inn"]),
        ("e\u0301", ["é"]),
        ("let a = b; c := a; in c d", [r"(\a.(\c.c d) a) b"]),
        ("f let a = let b = c in b in a; g", [r"f ((\a.a) ((\b.b) c))", "g"]),
        ("a = b; c := d;; e", ["a = b", "c = d", "e"]),
        ("a\nb", ["a", "b"]),
        ("a\r\n\tb\rc", ["a b", "c"]),
        ("a -- comment\n\n-- another\n  b\n  -- indented\nc", ["a b", "c"]),
        ("(a\nb)\nc", ["a b", "c"]),
        ("a =\nb\nc", ["a = b", "c"]),
        ("\\x\ny.\nx\nz", [r"\x.\y.x", "z"]),
        ("let a = b;\nc = d\nin\ne\nf", [r"(\a.(\c.e) d) b", "f"]),
    ],
)
def test_items(text, expected):
    assert items(text) == expected


@pytest.mark.parametrize("text", ["(a", "\\x", "\\x.", "a =", "let a = b", "let a = b in"])
def test_more_text_could_complete_it(text):
    with pytest.raises(IncompleteInput):
        parse(text)


def test_a_span_takes_in_the_parentheses_of_its_parts():
    [term] = parse(r" ((\x y.x) (a)) ")
    spans = [part.span.text for part in (term, term.function, term.function.body, term.argument)]
    assert spans == [r"(\x y.x) (a)", r"\x y.x", "y.x", "a"]


def errors(text):
    with pytest.raises(StaticError) as caught:
        parse(text)
    return caught.value.diagnostics


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("lambda x. x", r"`\` or `λ` for `lambda`"),
        ("f (lambda x y: x)", r"`\` or `λ` for `lambda`"),
        ("fun x -> x", r"`\` or `λ` for `fun`"),
        ("fn x => x", r"`\` or `λ` for `fn`"),
        (r"\x:Bool. x", "no types"),
        (r"\(x : T).x", "no types"),
        ("ΛX.x", "no types"),
        (r"\x body", "the `.` or `->` cannot be left out"),
        (r"(\x\y x) a", "the `.` or `->` cannot be left out"),
        ("λx,y.x", "separated by spaces"),
        ("λx·x", "an abstraction is"),
        ("λx’.x", "curly quote"),
        ("x => x", "an abstraction is"),
        ("λλ1", "de Bruijn"),
        ("x.x", "a shell drops"),
        ("^x.x", "a lambda is"),
        ("[λx.x] y", "only `(` and `)`"),
        ("1 + 2", "`PLUS 1 2`"),
        ("I ≡ λx.x", "`name = term`"),
        ("letrec f = f in f", "in two words"),
        ("let rec f x = x in f", "parameters go after the `=`"),
        ("rec f x = x", "parameters go after the `=`"),
        ("let rec a = b and b = a in a", "only those before it"),
        ("f where f = a", "no `where`"),
        ("let c = d\nc", "drop the `let`"),
    ],
)
def test_another_notation_gets_a_hint_that_fits(text, hint):
    [error] = errors(text)
    assert hint in error.hint


def test_each_item_reports_its_own_error():
    found = errors("a = (\\x.x\nb = c\nd = (e))\nrec f = +\ng\n  h\ni = (j\nrec k = l")
    assert [error.place.source.position(error.place.start)[0] for error in found] == [1, 3, 4, 7]
    assert found[0].message == "expected `)`, but found the end of the line"


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("a = \\x x;\nb = \\.y;\nc = (a;\nd = );\na;", [1, 2, 3, 4]),
        ("a = \\x x; b = a; c = ); a", [1, 1]),
        ("a = \\x.\nb = \\y y\nc =\nd = )", [1, 2, 3, 4]),
        ("a = let x = b\nc = )\nd = let y = c in y", [1, 2]),
        ("let a = b\nlet c = d\nlet e = f", [1, 2, 3]),
        ("let a = b;\nc = );\nd = e\nin a;\nf = \\x;", [2, 5]),
        ("f (a;\nb)", [1]),
        ("K = \\x; y.x", [1]),
    ],
)
def test_recovery_after_a_semicolon_or_an_unfinished_item(text, lines):
    assert [each.place.source.position(each.place.start)[0] for each in errors(text)] == lines


def test_an_error_inside_a_let_causes_no_second_one():
    assert len(errors("let a = +;\nb = c\nin b\nd")) == 1
