"""What a tree must contain for a specification to match in it. The compiler works this out."""

from __future__ import annotations

from typing import NamedTuple


class Need(NamedTuple):
    """An object of one of these concrete classes, whose `field`, if given, holds this `text`."""

    classes: tuple[str, ...]
    field: str | None = None
    text: str | None = None


Requirements = tuple[tuple[Need, ...], ...]
"""A tree that has a match meets at least one `Need` of every clause."""
