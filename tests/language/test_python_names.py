"""A standalone module made by a later Python holds only identifiers that Python 3.11 accepts."""

import unicodedata

import pytest

from translators.python.names import Namespace, attribute

# A Kawi letter and a CJK ideograph, both from Unicode 15, and one from Unicode 15.1.
LATER_LETTERS = "\U00011f04\U00031350\U0002ebf0"


@pytest.mark.parametrize("letter", LATER_LETTERS, ids=ascii)
def test_a_letter_from_a_later_unicode_is_escaped(letter):
    assert attribute(f"a{letter}") == Namespace().fresh(f"a{letter}") == f"a_x{ord(letter):x}x_"


def test_a_later_python_keeps_only_old_letters(monkeypatch):
    old, recent = ["größe", "λ", "長さ", "имя_2"], "\u1e9e"
    monkeypatch.setattr(unicodedata, "unidata_version", "14.0.0")
    assert [attribute(name) for name in [*old, recent]] == [*old, recent]
    monkeypatch.setattr(unicodedata, "unidata_version", "15.1.0")
    assert [attribute(name) for name in [*old, recent]] == [*old, "_x1e9ex_"]
