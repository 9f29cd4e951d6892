"""docs/reference/library.md names all that each of its modules offers."""

import re

import pytest

import peripaton
from peripaton.stdlib_files import LIBRARY, module_file
from tests.support import ROOT

PAGE = (ROOT / "docs/reference/library.md").read_text("utf-8")
SECTIONS = dict(re.findall(r"^## ([a-z]+)\n(.*?)(?=^## )", PAGE, re.MULTILINE | re.DOTALL))


@pytest.mark.parametrize("module", SECTIONS)
def test_every_public_name_is_listed(module):
    public = {name for name in dir(peripaton.load(module_file(LIBRARY, module))) if name[0] != "_"}
    assert public - set(re.findall(r"`(\w+)[ `]", SECTIONS[module])) == set()
