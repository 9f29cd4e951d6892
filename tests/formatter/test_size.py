"""Programs far deeper than Python's own stack, and long ones."""

import pytest

from peripaton.formatter.formatting import format_source
from tests.language.shapes import DEEP, LONG
from visicalc.source import Source

SIZE = 1200


@pytest.mark.parametrize("shape", DEEP | LONG)
def test_the_text_grows_in_proportion(shape):
    text = (DEEP | LONG)[shape](SIZE)
    formatted = format_source(Source(text))
    assert "".join(formatted.split()) == "".join(text.split())
    assert len(formatted) < 400 * SIZE


def test_else_ifs_stay_at_the_margin():
    formatted = format_source(Source(LONG["else-ifs"](SIZE)))
    assert formatted == "if false then 0\n" + "else if false then 0\n" * (SIZE - 1) + "else 1\n"


def test_no_recursion_goes_through_c():
    text = DEEP["groups"](25_000)
    assert format_source(Source(text)) == text + "\n"
