"""Declarations that name what has not been entered yet.

In a file, classes come in any order. To allow that at the prompt too, we keep an entry whose only
fault is an undeclared name. It is defined later, together with the entries that it waits for.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from peripaton.frontend.symbols import SymbolKey, SymbolKind
from peripaton.repl.entries import Entry
from peripaton.repl.undeclared import Undeclared

_MOST_FOLLOWED = 100
"""How far a hint follows a chain of waiting entries."""


@dataclass(slots=True, eq=False)
class Candidate:
    """An entry, with the names that it declares and the undeclared ones that it uses."""

    entry: Entry
    declares: list[SymbolKey]
    needs: list[SymbolKey]
    error: Undeclared | None

    @classmethod
    def of(cls, entry: Entry, error: Undeclared | None) -> Candidate:
        return cls(entry, entry.declared(), sorted(error.needs if error else ()), error)


class WaitingRoom:
    def __init__(self) -> None:
        self._waiting: dict[Candidate, None] = {}
        self._declaring: dict[SymbolKey, Candidate] = {}
        self._needed: Counter[SymbolKey] = Counter()
        self.unreported: dict[Candidate, None] = {}

    def __iter__(self) -> Iterator[Candidate]:
        return iter(self._waiting)

    def declaring(self, declared: SymbolKey) -> Candidate | None:
        return self._declaring.get(declared)

    def names(self, kind: SymbolKind) -> list[str]:
        """The names of the classes, or of the constants, that are waiting."""
        return [key.name for key in self._declaring if key.kind == kind]

    def lacking(self, candidate: Candidate, exists: Callable[[SymbolKey], bool]) -> list[SymbolKey]:
        """The missing names that an entry needs, directly or through other waiting entries."""
        needs, seen = list(candidate.needs), set(candidate.needs)
        for need in islice(needs, _MOST_FOLLOWED):
            if other := self._declaring.get(need):
                needs += [each for each in other.needs if each not in seen]
                seen.update(other.needs)
        missing = [need for need in needs if need not in self._declaring and not exists(need)]
        return missing or candidate.needs

    def can_wait(self, candidate: Candidate) -> bool:
        """An entry cannot wait for a constant that it reads outside a method, as in a file."""
        error = candidate.error
        if (
            error is None
            or candidate.entry.syntax.main
            or any("." in n.name for n in candidate.needs)
        ):
            return False
        return all(key in self._declaring for key in error.read_at_once)

    def admit(self, candidate: Candidate) -> None:
        self._waiting[candidate] = self.unreported[candidate] = None
        self._needed.update(candidate.needs)
        self._declaring.update(dict.fromkeys(candidate.declares, candidate))

    def dismiss(self, candidates: Iterable[Candidate]) -> None:
        for candidate in candidates:
            if candidate in self._waiting:
                del self._waiting[candidate]
                self._needed.subtract(candidate.needs)
                self.unreported.pop(candidate, None)
                for declared in candidate.declares:
                    del self._declaring[declared]

    def ready(
        self, exists: Callable[[SymbolKey], bool], newcomer: Candidate | None
    ) -> list[Candidate]:
        """The largest set of entries that lack nothing if defined together, oldest first."""
        coming = set(newcomer.declares if newcomer else ())

        def is_lacking(need: SymbolKey) -> bool:
            return not (need in coming or need in self._declaring or exists(need))

        is_awaited = any(self._needed[declared] for declared in coming)
        if newcomer and (not is_awaited or any(map(is_lacking, newcomer.needs))):
            return []
        ready = dict.fromkeys([*self._waiting, newcomer] if newcomer else self._waiting)
        needing: dict[SymbolKey, list[Candidate]] = {}
        for candidate in ready:
            for need in candidate.needs:
                needing.setdefault(need, []).append(candidate)
        lacking = list(filter(is_lacking, needing))
        while lacking:
            for candidate in needing.pop(lacking.pop(), ()):
                if candidate in ready:
                    del ready[candidate]
                    lacking += [each for each in candidate.declares if not exists(each)]
        return list(ready)
