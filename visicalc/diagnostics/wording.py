"""Phrases that messages share. Imports nothing of ours, so generated modules can embed it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

MOST_LISTED = 8

_UNSAFE_RANGES = (
    ("\x00", "\x1f"),  # The C0 controls.
    ("\x7f", "\x9f"),  # DEL and the C1 controls.
    ("\u2028", "\u2029"),  # The line and paragraph separators.
    # The marks, overrides and isolates that change the direction of text.
    *(("\u061c", "\u061c"), ("\u200e", "\u200f"), ("\u202a", "\u202e"), ("\u2066", "\u206f")),
    # Lone surrogates. U+DCA0 to U+DCFF pass: they stand for the bytes of a file name that is not
    # UTF-8, and no terminal takes those bytes for controls.
    *(("\ud800", "\udc9f"), ("\udd00", "\udfff")),
)
_SHORT_ESCAPES = {"\b": r"\b", "\f": r"\f", "\n": r"\n", "\r": r"\r", "\t": r"\t"}


def terminal_safe(text: str) -> str:
    """`text` on one line, with a JSON escape for each character that a terminal would obey.

    Use it on every name or value from outside that is shown to a person. Other characters are
    kept, backslashes included, so applying it twice changes nothing more.
    """
    if text.isprintable():
        return text
    escapes = {
        ord(character): _SHORT_ESCAPES.get(character, f"\\u{ord(character):04x}")
        for character in set(text)
        if any(first <= character <= last for first, last in _UNSAFE_RANGES)
    }
    return text.translate(escapes)


def terminal_safe_lines(text: str) -> str:
    """As `terminal_safe`, but keeps line feeds and tabs: for a message that a program laid out."""
    lines = [map(terminal_safe, line.split("\t")) for line in text.split("\n")]
    return "\n".join(map("\t".join, lines))


def message_text(message: str) -> str:
    """An error's message for a terminal. Later lines are indented, so none passes for a report."""
    return terminal_safe_lines(message).replace("\n", "\n    ")


def clip(text: str, width: int = 60) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def quoted(text: str) -> str:
    return f"`{terminal_safe(clip(text))}`"


def counted(number: int, noun: str) -> str:
    """`counted(2, "field")` is "2 fields"."""
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def listed(
    items: Sequence[str], conjunction: str = "and", most: int = MOST_LISTED, total: int = 0
) -> str:
    """`listed("abc")` is "a, b and c". Past `most` items, the rest are only counted.

    `total` is the length of the whole list, for when `items` holds only its start.
    """
    if (total := total or len(items)) > most:
        items = [*items[: most - 1], f"{total - most + 1:,} more"]
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if items[1:] else "".join(items)


def did_you_mean(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """A hint that offers the known name nearest to a misspelt one, if any is near.

    `cutoff` is the least similarity, from 0 to 1, that counts as near.
    """
    from difflib import get_close_matches

    by_folded = {candidate.casefold()[:100]: candidate for candidate in sorted(known)}
    matches = get_close_matches(name.casefold()[:100], by_folded, n=1, cutoff=cutoff)
    return f"did you mean {quoted(by_folded[matches[0]])}?" if matches else None
