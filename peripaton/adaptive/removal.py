"""`REMOVE`. It is apart from the rewriter, which is imported only when it is used."""

from __future__ import annotations

from enum import Enum
from typing import Final


class Removal(Enum):
    """The type of `REMOVE`."""

    REMOVE = "peripaton.adaptive.REMOVE"

    def __repr__(self) -> str:
        return "REMOVE"


REMOVE: Final = Removal.REMOVE
"""What a function for `rewrite` returns to drop an object, or to leave `None` in its field."""
