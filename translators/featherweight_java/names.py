"""Java's spellings of the user's names.

A name that Java allows is kept. Any other gets the nearest spelling that is still free:

    left -> left        class -> class_        x' -> x_        Object -> Object_

Each Java class is compiled to a file, so `to_java` has stricter rules: see `FileSpelling`.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from translators.featherweight_java.syntax import JAVA_KEYWORDS

NOT_FOR_CLASSES = ("_", "permits", "record", "sealed", "var", "yield")
_TAKEN_FILES = re.compile(r"main|aux|con|nul|prn|(com|lpt)\d", re.IGNORECASE)
"""Our own class `Main`, and the file names that Windows reserves for devices."""
_LONGEST_PORTABLE = 80


class Spelling:
    """Gives each of `names` an identifier of its own, which is none of `reserved`."""

    def __init__(self, names: Iterable[str], reserved: Iterable[str] = ()) -> None:
        self._reserved = {*JAVA_KEYWORDS, *NOT_FOR_CLASSES, *reserved}
        self._taken: set[str] = set()
        self._repeats: Counter[str] = Counter()
        # Names that can be kept go first, so that no new spelling takes the place of one.
        distinct = dict.fromkeys(names)
        kept = {name: name for name in distinct if self.legal(name) == name and self._claim(name)}
        self.of = {name: kept.get(name) or self.fresh(name) for name in distinct}

    def fresh(self, wanted: str) -> str:
        name = base = self.legal(wanted)
        while not self._claim(name):
            self._repeats[self.identity(base)] += 1
            repeats = self._repeats[self.identity(base)]
            name = f"{base}_{repeats if repeats > 1 else ''}"
        return name

    def legal(self, name: str) -> str:
        """`name`, with a substitute for each character that an identifier may not have."""
        return "".join(c if self.allows(c) else "_" if c == "'" else f"u{ord(c):04x}" for c in name)

    def allows(self, character: str) -> bool:
        category = unicodedata.category(character)
        return character == "_" or category[0] == "L" or category in ("Nd", "Mn", "Mc")

    def identity(self, name: str) -> str:
        """Two names clash if this is the same for both."""
        return name

    def _claim(self, name: str) -> bool:
        if name in self._reserved or self.identity(name) in self._taken:
            return False
        self._taken.add(self.identity(name))
        return True


class PortableSpelling(Spelling):
    """Short and in ASCII, so that javac can read it under any locale."""

    def legal(self, name: str) -> str:
        return super().legal(name[: _LONGEST_PORTABLE + 1])[:_LONGEST_PORTABLE]

    def allows(self, character: str) -> bool:
        return character.isascii() and super().allows(character)


class FileSpelling(PortableSpelling):
    """Safe as the name of a class file, even on Windows or a file system that ignores case."""

    def identity(self, name: str) -> str:
        return name.lower()

    def _claim(self, name: str) -> bool:
        return not _TAKEN_FILES.fullmatch(name) and super()._claim(name)
