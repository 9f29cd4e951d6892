"""Names and values from outside stay text when they are shown."""

import json
import unicodedata

import pytest

from visicalc.diagnostics.wording import quoted, terminal_safe


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("a\x1b[31m\nb.py", r"a\u001b[31m\nb.py"),
        ("\x9b2J\x7f\r\t", r"\u009b2J\u007f\r\t"),
        ("gpj.\u202eexe\u2028", r"gpj.\u202eexe\u2028"),
        ("\udc9b\ud800", r"\udc9b\ud800"),
    ],
)
def test_what_a_terminal_would_obey_is_escaped_as_in_json(text, shown):
    assert terminal_safe(text) == terminal_safe(shown) == shown
    assert json.loads(f'"{shown}"') == text
    assert quoted(text) == f"`{shown}`"


@pytest.mark.parametrize(
    "text", [r"C:\new\a.per", "日本語\u3000é\xa0", "می\u200cروم", "👩\u200d🔬", "caf\udce9.py"]
)
def test_ordinary_text_is_kept(text):
    assert terminal_safe(text) == text


def test_no_control_or_change_of_direction_is_left():
    directions = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}
    for character in set(terminal_safe("".join(map(chr, range(0x10000))))):
        assert unicodedata.category(character) not in ("Cc", "Zl", "Zp")
        assert unicodedata.bidirectional(character) not in directions
