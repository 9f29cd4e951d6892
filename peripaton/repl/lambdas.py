"""The lambda definitions of a session.

They are kept as text. Those that an entry needs are put before it, and the whole is read as a .lam
file would be. So a definition keeps the meanings that its names had when it was entered.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

from peripaton.repl.entries import Entry, InputLine, numbered
from translators.lambda_calculus.notation import Notation, split_letters
from translators.lambda_calculus.parser import parse
from translators.lambda_calculus.syntax import Abstraction, Application, Definition, Item, Term
from visicalc.diagnostics import Diagnostic
from visicalc.diagnostics.wording import quoted
from visicalc.limits import deep_syntax
from visicalc.source import Source, Span


class KeptDefinition(NamedTuple):
    name: str
    lines: tuple[InputLine, ...]
    free: frozenset[str]
    """The free names of its term, each read as one word."""
    letters: bool
    """Whether it was entered under --letters."""
    file: str | None

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)


class Prefaced(Entry):
    """An entry, after the definitions that it needs."""

    def __init__(self, definitions: list[KeptDefinition], entry: Entry) -> None:
        lines: list[InputLine] = []
        for each in definitions:
            lines += [*each.lines[:-1], each.lines[-1]._replace(text=f"{each.lines[-1].text};")]
        super().__init__([*lines, *entry.lines], entry.name)
        self.definitions = definitions
        self.entry_start = len(self.text) - len(entry.text)


class LambdaDefinitions:
    def __init__(self) -> None:
        self.latest: dict[str, KeptDefinition] = {}
        self._all: list[KeptDefinition] = []
        self._positions: dict[str, list[int]] = {}
        """Where in `_all` each name is defined."""
        self._warned: set[tuple[str, str]] = set()

    def before(self, entry: Entry) -> Prefaced:
        names = {name for item in parse(entry) for name in _free_names(item)}
        return Prefaced(self.needed_for(_with_letters(names)), entry)

    def needed_for(self, names: Iterable[str]) -> list[KeptDefinition]:
        """The latest definitions of `names`, and all that those use, oldest first."""
        pending = [self._positions[name][-1] for name in names if name in self.latest]
        needed = set(pending)
        while pending:
            user = pending.pop()
            for name in _with_letters(self._all[user].free) & self._positions.keys():
                # If it was defined only later, that definition is included for the warning.
                positions = self._positions[name]
                used = positions[max(bisect_left(positions, user) - 1, 0)]
                if used not in needed:
                    needed.add(used)
                    pending.append(used)
        return [self._all[position] for position in sorted(needed)]

    def make_up(self, entry: Entry, hidden: Container[str], *, or_numerals: bool) -> bool:
        """Whether an entry consists only of numerals and these definitions, with parentheses."""
        words = re.findall(r"[^\s()]+", entry.text)
        names = [word for word in words if not word.isdecimal()]
        is_ours = all(name in self.latest and name not in hidden for name in names)
        return is_ours and bool(names or or_numerals)

    def keep(self, source: Source, notation: Notation) -> list[str]:
        """Adds a source's definitions, and gives their names. A file's replace its earlier ones."""
        if source.path:
            self.latest = {n: each for n, each in self.latest.items() if each.file != source.path}
        definitions = [item for item in parse(source) if isinstance(item, Definition)]
        for item in definitions:
            number, column = source.position(item.span.start)
            first, *rest = numbered(item.span.text, number, source.name_at(item.span.start))
            lines = [first._replace(margin=column - 1), *rest]
            free = frozenset(_free_names(item))
            kept = KeptDefinition(item.name, tuple(lines), free, notation.letters, source.path)
            self._positions.setdefault(item.name, []).append(len(self._all))
            self._all.append(kept)
            self.latest[item.name] = kept
        return [item.name for item in definitions]

    def users_of_earlier(self, names: list[str], *, in_files: bool) -> tuple[list[str], list[str]]:
        """The current definitions that use an earlier version of `names`, and which they use."""
        replaced = {name for name in names if len(self._positions[name]) > 1}
        users, used = [], set()
        for position, each in enumerate(self._all if replaced else ()):
            if self.latest.get(each.name) is each and (in_files or each.file is None):
                free = _with_letters(each.free) if each.letters else each.free
                if found := {name for name in replaced & free if self._spans(name, position)}:
                    users.append(each.name)
                    used |= found
        return users, sorted(used)

    def _spans(self, name: str, position: int) -> bool:
        """Whether `name` is defined both before and after a position in `_all`."""
        return self._positions[name][0] < position < self._positions[name][-1]

    def is_news(self, warning: Diagnostic) -> bool:
        """A kept definition is read again with each entry that uses it, but warned of once."""
        assert isinstance(warning.place, Span)
        source, start, _ = warning.place
        key = str(warning.place), warning.message
        is_repeat = (
            key in self._warned and isinstance(source, Prefaced) and start < source.entry_start
        )
        self._warned.add(key)
        return not is_repeat


def changed_readings(source: Prefaced, notation: Notation) -> Iterator[Diagnostic]:
    """Warns of each kept definition whose meaning has changed with the setting of --letters."""
    if all(each.letters == notation.letters for each in source.definitions):
        return
    readings = zip(source.definitions, parse(source), parse(source, letters=True), strict=False)
    for kept, in_words, in_letters in readings:
        with deep_syntax(in_words.span):
            is_changed = kept.letters != notation.letters and in_words != in_letters
        if is_changed:
            then, now = ("with", "without") if kept.letters else ("without", "with")
            message = f"{quoted(kept.name)} was entered {then} --letters, and is read {now} it here"
            yield Diagnostic(message, in_words.span, severity="warning", code="other-notation")


def flags_of(notation: Notation) -> list[str]:
    return [f"--{name}" for name, is_set in notation._asdict().items() if is_set]


def _with_letters(names: Iterable[str]) -> set[str]:
    """The names, and those that they split into under --letters."""
    return {part for name in names for part in (name, *split_letters(name))}


def _free_names(item: Item) -> Iterator[str]:
    """Includes a `rec` binding's uses of itself, which does no harm here."""
    bound: Counter[str] = Counter()
    pending: list[Term | str] = [item.term if isinstance(item, Definition) else item]
    while pending:
        match term := pending.pop():
            case str():  # The end of a binder's scope.
                bound[term] -= 1
            case Abstraction(parameter, body):
                bound[parameter] += 1
                pending += (parameter, body)
            case Application(function, argument):
                pending += (function, argument)
            case _ if not bound[term.name]:
                yield term.name
            case _:
                pass
