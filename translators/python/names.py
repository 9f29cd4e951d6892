"""Turns the user's names into Python identifiers that collide with none of Python's or ours.

An ordinary name is kept. Any other is escaped, which makes it end in an underscore:

    left -> left        class -> class_        x' -> x_p_        __class__ -> _u_uclass_u_u_

A spelling depends only on the name, and no two names share one, so modules that are compiled
separately agree on their fields.
"""

from __future__ import annotations

import builtins
import keyword
import re
import unicodedata
from collections.abc import Hashable, Iterable

_ORDINARY = re.compile(r"[^\W\d_](\w*[^\W_])?")
_ESCAPES = {"_": "_u", "'": "_p"}
_OLDEST_UNICODE = "14.0.0"

# Peripaton's numbers and strings are Python's. Reading a field of one must fail, so a field called
# `real` or `upper` cannot keep its name.
_TAKEN_ATTRIBUTES = frozenset({"visit", "accept", *dir(int), *dir(float), *dir(str)})


def attribute(name: str) -> str:
    """The name of the Python attribute that holds a field."""
    return _escaped(name) if name in _TAKEN_ATTRIBUTES else _identifier(name)


def _identifier(name: str) -> str:
    # Python compares identifiers in NFKC, where `ﬁ` and `fi` are one.
    stable = name.isidentifier() and unicodedata.is_normalized("NFKC", name)
    ordinary = stable and _ORDINARY.fullmatch(name) and not keyword.iskeyword(name)
    return name if ordinary and _is_known_to_oldest_python(name) else _escaped(name)


def _is_known_to_oldest_python(name: str) -> bool:
    """A standalone module must run on Python 3.11, which has no letter from after Unicode 14.

    A later Python cannot say when a letter was added. It does carry the tables of Unicode 3.2,
    so there we keep only the letters that are as old as those.
    """
    if name.isascii() or unicodedata.unidata_version == _OLDEST_UNICODE:
        return True
    return all(c == "_" or unicodedata.ucd_3_2_0.category(c)[0] in "LN" for c in name)


def _escaped(name: str) -> str:
    parts = [c if c.isascii() and c.isalnum() else _ESCAPES.get(c, f"_x{ord(c):x}x") for c in name]
    return "".join(parts) + "_"


class Namespace:
    """Hands out unique identifiers, avoiding those of the enclosing scopes in `outer`."""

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
