"""The Pygments lexers: what they colour, and that they cut text where the parsers do."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Comment, Error, Keyword, Name, Number, Operator, String, Whitespace

from peripaton.frontend.parser import PARSER
from peripaton.highlighting import LambdaLexer, PeripatonLexer
from tests.support import ROOT
from visicalc.source import Source
from visicalc.syntax import RESERVED


def coloured(text, kind, lexer=PeripatonLexer):
    return [word for _, found, word in lexer().get_tokens_unprocessed(text) if found is kind]


@pytest.mark.parametrize(
    ("text", "kind", "words"),
    [
        ("add : q.expr { left; }", Name.Class, ["add", "q.expr"]),
        ("new visitor[] new x'[Y]", Name.Class, ["visitor", "x'"]),
        ("{ (A -> 1) (q.B b <x, y> ↦ 2) (visitor<>→3) }", Name.Class, ["A", "q.B", "visitor"]),
        ("{ (Add[l, r] w <s> -> 1) (q.Nil [] -> 2) }", Name.Class, ["Add", "q.Nil"]),
        ("let P[x] = a, q.P[y, _] = b, [z] = c in (f [x]) end", Name.Class, ["P", "q.P"]),
        ("(F x <y>) (fn x -> x) (f fn x <y> -> x)", Name.Class, []),
        ("import a.b as c def d = e", Name.Namespace, ["a.b", "c"]),
        ("def double = fn n -> n", Name.Function, ["double"]),
        ("{this}.left.right 1.5", Name.Attribute, ["left", "right"]),
        ("newer if' end_ define imports", Name, ["newer", "if'", "end_", "define", "imports"]),
        ("हिन्दी if\u0301 e\u0301", Name, ["हिन्दी", "if\u0301", "e\u0301"]),
        ("1 2.5 3e-2 4.x", Number.Float, ["2.5", "3e-2"]),
        (r'"a\n\u00e9\"// b"', String.Escape, [r"\n", r"\u00e9", r"\""]),
        (r'"\q" $', Error, ["\\", "$"]),
        ("a<=b != c->d", Operator, ["<=", "!=", "->"]),
        ("#!/usr/bin/env peripaton\n1", Comment.Hashbang, ["#!/usr/bin/env peripaton"]),
        ("/* a\n*/ b /* still open\n", Comment.Multiline, ["/* a\n*/", "/* still open\n"]),
        ('"still open\nif', Keyword, ["if"]),
    ],
)
def test_colours(text, kind, words):
    assert coloured(text, kind) == words


@pytest.mark.parametrize("word", sorted(RESERVED))
def test_no_reserved_word_looks_like_a_name(word):
    [(_, kind, _)] = PeripatonLexer().get_tokens_unprocessed(word)
    assert kind in Keyword or kind in (Operator.Word, Name.Builtin.Pseudo)


def test_lambda_terms():
    text = "two := λf x₁.let if = 2 in f 2x -- twice"
    assert coloured(text, Keyword, LambdaLexer) == ["λ", "let", "in"]
    assert coloured(text, Name.Function, LambdaLexer) == ["two", "if"]
    assert coloured(text, Name, LambdaLexer) == ["f", "x₁", "f", "2x"]
    assert coloured(text, Number.Integer, LambdaLexer) == ["2"]


def test_rec_is_a_keyword_only_before_a_binding():
    text = "let rec f = rec a; rec = record in rec"
    assert coloured(text, Keyword, LambdaLexer) == ["let", "rec", "in"]
    assert coloured(text, Name.Function, LambdaLexer) == ["f", "rec"]


@pytest.mark.parametrize("pattern", ["*.per", "*.vc", "*.lam"])
def test_the_examples_have_no_errors(pattern):
    for path in (ROOT / "examples").rglob(pattern):
        lexer = type(get_lexer_for_filename(path.name))
        assert coloured(path.read_text("utf-8"), Error, lexer) == [], path


def test_no_token_starts_inside_one_of_the_parsers():
    source = Source((ROOT / "stdlib/text.per").read_text("utf-8"))
    starts = {token.span.start for token in PARSER.scanner.tokens(source)}
    for start, kind, word in PeripatonLexer().get_tokens_unprocessed(source.text):
        assert start in starts or kind in Comment or kind in String or kind is Whitespace, word


@given(st.lists(st.sampled_from([*sorted(RESERVED), *'()<>:."\\ \nλx1#', "->", "/*", "*/", "//"])))
def test_any_text_comes_back_whole(pieces):
    text = "".join(pieces)
    for lexer in (PeripatonLexer(), LambdaLexer()):
        assert "".join(word for *_, word in lexer.get_tokens_unprocessed(text)) == text


def test_pygments_finds_the_lexers():
    assert type(get_lexer_by_name("peripaton")) is PeripatonLexer
    assert type(get_lexer_by_name("visicalc")) is PeripatonLexer
    assert type(get_lexer_for_filename("terms.lam")) is LambdaLexer
