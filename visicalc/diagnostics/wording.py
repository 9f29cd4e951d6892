"""Phrases that messages share. Imports nothing of ours, so generated modules can embed it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

MOST_LISTED = 8


def clip(text: str, width: int = 60) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def quoted(text: str) -> str:
    return f"`{clip(text)}`"


def counted(number: int, noun: str) -> str:
    """`counted(2, "field")` is "2 fields"."""
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def listed(
    items: Sequence[str], conjunction: str = "and", most: int = MOST_LISTED, total: int = 0
) -> str:
    """`listed("abc")` is "a, b and c". A long list is cut short; `total` is its length if given."""
    if (total := total or len(items)) > most:
        items = [*items[: most - 1], f"{total - most + 1:,} more"]
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if items[1:] else "".join(items)


def did_you_mean(name: str, known: Iterable[str]) -> str | None:
    """A hint that offers the known name nearest to a misspelt one, if any is near."""
    from difflib import get_close_matches

    by_folded = {candidate.casefold()[:100]: candidate for candidate in sorted(known)}
    matches = get_close_matches(name.casefold()[:100], by_folded, n=1)
    return f"did you mean {quoted(by_folded[matches[0]])}?" if matches else None
