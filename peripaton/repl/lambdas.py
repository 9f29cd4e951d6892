"""The lambda definitions of a session. They stand before each later term, as in a .lam file."""

from __future__ import annotations

import re
from collections.abc import Container

from peripaton.repl.entries import Entry, InputLine
from translators.lambda_calculus.parser import parse
from translators.lambda_calculus.syntax import Definition
from visicalc.source import Source


class LambdaDefinitions:
    def __init__(self) -> None:
        self.texts: dict[str, str] = {}
        """The latest definition of each name."""
        self._lines: list[InputLine] = []

    def before(self, entry: Entry) -> Entry:
        return Entry([*self._lines, *entry.lines], entry.name) if self._lines else entry

    def make_up(self, entry: Entry, hidden: Container[str], *, or_numerals: bool) -> bool:
        """Whether an entry only applies these definitions and numerals to each other."""
        words = re.findall(r"[^\s()]+", entry.text)
        names = [word for word in words if not word.isdecimal()]
        is_ours = all(name in self.texts and name not in hidden for name in names)
        return is_ours and bool(names or or_numerals)

    def keep(self, source: Source) -> bool:
        """Adds the definitions of a source. Says whether it has a term too."""
        items = parse(source)
        for item in items:
            if isinstance(item, Definition):
                first = source.position(item.span.start)[0]
                texts = f"{item.span.text};".split("\n")
                self._lines += [InputLine(number, text) for number, text in enumerate(texts, first)]
                self.texts[item.name] = item.span.text
        return not all(isinstance(item, Definition) for item in items)
