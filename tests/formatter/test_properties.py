"""The formatter's promises, on random programs with comments and breaks at any gap."""

import re
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from peripaton.formatter import formatting, rendering
from peripaton.formatter.formatting import format_source
from peripaton.frontend.parser import PARSER, parse
from tests.language.texts import CalculusWriter, PeripatonWriter, token_lists
from tests.support import ROOT
from visicalc.diagnostics import Error
from visicalc.source import Source

SPACES = [" ", "   ", "\t", "\xa0", "\n", "\n    ", "\n\n", "\n\n\n"]
COMMENTS = ["// {}\n", "//{} /* (\n", "/*{}*/", '/* {} // " */', "/* {}\n\n   more */"]
RANDOMS = st.randoms(use_true_random=True)


def scattered(tokens, random):
    """A text with random spaces and comments between the tokens, and the list of those comments."""
    comments, pieces, untidiness = [], [], random.choice([0, 0.02, 0.1, 0.5])
    for token in [*tokens, ""]:
        pieces.append(" ")
        while random.random() < untidiness:
            if random.random() < 0.5:
                comments.append(random.choice(COMMENTS).format(len(comments)))
                pieces.append(comments[-1])
            else:
                pieces.append(random.choice(SPACES))
        pieces.append(token)
    return "".join(pieces), [comment.rstrip() for comment in comments]


def comments_in(text):
    tokens = PARSER.scanner.tokens(Source(text), keep_ignored=True)
    return [token.text for token in tokens if token.type == "COMMENT"]


def check_promises(tokens, random, *, calculus):
    text, comments = scattered(tokens, random)
    # A narrow page breaks far more lines.
    with mock.patch.object(rendering, "WIDTH", random.choice([100, 70, 40])):
        formatted = format_source(Source(text), calculus=calculus)
        assert format_source(Source(formatted), calculus=calculus) == formatted
    assert parse(Source(formatted)) == parse(Source(text))
    assert comments_in(formatted) == comments
    assert [token.span.text for token in PARSER.scanner.tokens(Source(formatted))] == tokens
    assert not re.search(r" \n|\n\n\n|\A\n|\n\n\Z|[^\n]\Z", formatted)


@given(token_lists(PeripatonWriter), RANDOMS)
def test_peripaton(tokens, random):
    check_promises(tokens, random, calculus=False)


@given(token_lists(CalculusWriter), RANDOMS)
def test_visicalc(tokens, random):
    check_promises(tokens, random, calculus=True)


@given(token_lists(PeripatonWriter), st.sampled_from(["\t", "   ", "\u2003"]))
def test_space_within_a_line_makes_no_difference(tokens, space):
    assert format_source(Source(space.join(tokens))) == format_source(Source(" ".join(tokens)))


@pytest.mark.parametrize("name", ["lists", "maps", "parsing", "pretty"])
def test_real_code_on_one_line_comes_back_within_the_width(name):
    source = Source((ROOT / "stdlib" / f"{name}.per").read_text("utf-8"))
    one_line = " ".join(token.span.text for token in PARSER.scanner.tokens(source))
    formatted = format_source(Source(one_line))
    assert max(map(len, formatted.split("\n"))) <= 100
    assert format_source(Source(formatted)) == formatted


@pytest.mark.parametrize("faulty", ["a+b\n", "a + c // d\n", "a + b // d\n1\n", "a // d + b\n"])
def test_a_fault_in_the_formatter_is_caught(faulty):
    with (
        mock.patch.object(formatting, "render", return_value=faulty),
        pytest.raises(Error, match="would change the program"),
    ):
        format_source(Source("a + b // d"))
