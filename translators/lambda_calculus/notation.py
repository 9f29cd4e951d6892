"""The conventions for reading and reducing terms, which differ from one textbook to the next."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from typing import Literal, NamedTuple, TypeAlias, get_args

from visicalc.diagnostics import Diagnostic

Strategy: TypeAlias = Literal["normal", "applicative", "name", "value"]
"""Which redex goes next. See beta/reducer.py."""
STRATEGIES: tuple[Strategy, ...] = get_args(Strategy)


class Notation(NamedTuple):
    letters: bool = False
    r"""A variable is one letter, so `\xy.yx` is `\x y.y x`."""
    recursive: bool = False
    """Every binding that uses its own name is `rec`."""
    prelude: bool = False
    """The definitions of prelude.lam are in scope."""


PLAIN = Notation()

Warn: TypeAlias = Callable[[Diagnostic], object]
"""Is given each warning that a source may be in some other notation than the one in force."""


def split_letters(word: str) -> list[str]:
    """The names that a word holds when a variable is one letter: `fx₁'y` is `f`, `x₁'` and `y`.

    A letter that is not in lower case starts a name that takes the rest of the word.
    """
    names = []
    start = 0
    while start < len(word):
        end = start + 1
        if word[start].isalpha() and not word[start].islower():
            end = len(word)
        while end < len(word) and (_is_suffix(word[end]) or word[end - 1] == "_"):
            end += 1
        names.append(word[start:end])
        start = end
    return names


def _is_suffix(character: str) -> bool:
    """Whether it is a digit, a prime, an accent, `_` or a subscript (a "modifier letter")."""
    return not character.isalpha() or unicodedata.category(character) == "Lm"
