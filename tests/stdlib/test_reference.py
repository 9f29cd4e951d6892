"""docs/reference/library.md gives each public name of its modules one row of its own."""

import re

import pytest

import peripaton
from peripaton.stdlib_files import LIBRARY, module_file
from tests.support import ROOT

PAGE = (ROOT / "docs/reference/library.md").read_text("utf-8")
SECTIONS = dict(re.findall(r"^## ([a-z]+)\n(.*?)(?=^## )", PAGE, re.MULTILINE | re.DOTALL))


def rows_of(module):
    """The cells of each row of the module's tables, apart from the headings."""
    lines = [line for line in SECTIONS[module].splitlines() if line.startswith("| `")]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


@pytest.mark.parametrize("module", SECTIONS)
def test_each_public_name_heads_exactly_one_row(module):
    public = [name for name in dir(peripaton.load(module_file(LIBRARY, module))) if name[0] != "_"]
    assert sorted(re.match(r"`(\w+)", row[0])[1] for row in rows_of(module)) == sorted(public)


@pytest.mark.parametrize("module", SECTIONS)
def test_each_row_describes_one_name(module):
    for name, *description in rows_of(module):
        assert re.fullmatch(r"`[^`]+`", name)
        assert all(description), name
