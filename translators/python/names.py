"""Python's spellings of the user's names. None can collide with one of Python's or of ours.

An ordinary name is kept. Any other is escaped, which makes it end in an underscore:

    left -> left        class -> class_        x' -> x_p_        __class__ -> _u_uclass_u_u_

No two names have the same spelling, so modules compiled apart agree on their fields.
"""

from __future__ import annotations

import builtins
import keyword
import re
import unicodedata
from collections.abc import Hashable, Iterable

_ORDINARY = re.compile(r"[^\W\d_](\w*[^\W_])?")
_ESCAPES = {"_": "_u", "'": "_p"}

# Peripaton's numbers and strings are Python's, and reading a field of one must fail.
_TAKEN_ATTRIBUTES = frozenset({"visit", "accept", *dir(int), *dir(float), *dir(str)})


def attribute(name: str) -> str:
    """The slot for a field."""
    return _escaped(name) if name in _TAKEN_ATTRIBUTES else _identifier(name)


def _identifier(name: str) -> str:
    # Python compares identifiers in NFKC, where `ﬁ` and `fi` are one.
    stable = name.isidentifier() and unicodedata.is_normalized("NFKC", name)
    ordinary = stable and _ORDINARY.fullmatch(name) and not keyword.iskeyword(name)
    return name if ordinary else _escaped(name)


def _escaped(name: str) -> str:
    parts = [c if c.isascii() and c.isalnum() else _ESCAPES.get(c, f"_x{ord(c):x}x") for c in name]
    return "".join(parts) + "_"


class Namespace:
    """Hands out names, each once, that are not in `outer` either."""

    def __init__(self, *outer: set[str]) -> None:
        self.taken: set[str] = set()
        self._outer = outer
        self._repeats: dict[str, int] = {}

    def fresh(self, wanted: str) -> str:
        name = base = _identifier(wanted)
        while name in self.taken or any(name in outer for outer in self._outer):
            self._repeats[base] = self._repeats.get(base, 1) + 1
            name = f"{base}_{self._repeats[base]}"
        self.taken.add(name)
        return name


class Names:
    """The names in one Python module. No local hides a global, whichever is named first."""

    def __init__(self, reserved: Iterable[str]) -> None:
        self._reserved = {*reserved, *vars(builtins), "accept", "define", "extras", "main"}
        self._locals: set[str] = set()
        self._globals = Namespace(self._reserved, self._locals)
        self.of: dict[Hashable, str] = {}
        """The global that stands for each class or constant."""

    def fresh_global(self, wanted: str) -> str:
        return self._globals.fresh(wanted)

    def global_for(self, entity: Hashable, wanted: str) -> str:
        if entity not in self.of:
            self.of[entity] = self.fresh_global(wanted)
        return self.of[entity]

    def function_namespace(self) -> Namespace:
        return Namespace(self._reserved, self._globals.taken)

    def fresh_local(self, namespace: Namespace, wanted: str) -> str:
        name = namespace.fresh(wanted)
        self._locals.add(name)
        return name
