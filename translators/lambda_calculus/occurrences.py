"""Lists the free variables of a file's items, each with the facts that `misreadings` judges by."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from translators.lambda_calculus.notation import split_letters
from translators.lambda_calculus.syntax import (
    Abstraction,
    Application,
    Definition,
    Item,
    Term,
    Variable,
)


class Occurrence(NamedTuple):
    """A use of a name that neither a binder nor a definition of the file gives a meaning."""

    variable: Variable
    is_applied: bool
    is_own_name: bool
    """Whether it stands in the right side of a binding of the same name."""
    is_bound_later: bool
    """Whether a later definition, or a later binding of a `let` that it is in, has its name."""
    known_letters: frozenset[str]
    """The letters of its name that are names in scope."""


class Binder:
    """A parameter whose name could be several one-letter names."""

    def __init__(self, abstraction: Abstraction, letters: list[str]) -> None:
        self.abstraction = abstraction
        self.letters = letters
        self.is_used = False
        self.free_in_body = range(0)
        """The indices of the occurrences in its body."""


class Occurrences:
    """Recurses over the items, so the caller must provide `deep_syntax`."""

    def __init__(self, items: Sequence[Item]) -> None:
        self.free: list[Occurrence] = []
        self.binders: list[Binder] = []
        self._bound: defaultdict[str, list[Binder | None]] = defaultdict(list)
        self._being_bound: Counter[str] = Counter()
        self._to_come = Counter(item.name for item in items if isinstance(item, Definition))
        for item in items:
            if isinstance(item, Definition):
                self._right_side(item.name, item.term)
                self._bound[item.name].append(None)
            else:
                self._walk(item)

    def _walk(self, term: Term, is_applied: bool = False) -> None:
        match term:
            case Variable():
                self._variable(term, is_applied)
            case Abstraction():
                self._abstraction(term)
            case Application(_, Abstraction(name, body), keyword="fix"):
                self._under(name, None, body)
            case Application(Abstraction(), _, keyword="let" | "rec"):
                self._let(term)
            case Application(function, argument):
                self._walk(function, is_applied=True)
                self._walk(argument)

    def _variable(self, variable: Variable, is_applied: bool) -> None:
        name = variable.name
        if binders := self._bound.get(name):
            if binders[-1]:
                binders[-1].is_used = True
        elif not name.isdecimal():
            is_own, is_later = self._being_bound[name] > 0, self._to_come[name] > 0
            known = self._in_scope({*name, *split_letters(name)})
            self.free.append(Occurrence(variable, is_applied, is_own, is_later, known))

    def _in_scope(self, names: Collection[str]) -> frozenset[str]:
        return frozenset(name for name in names if self._bound.get(name))

    def _abstraction(self, term: Abstraction) -> None:
        name = term.parameter
        letters = list(name) if name.isalpha() and name.isupper() else split_letters(name)
        binder = Binder(term, letters) if len(letters) > 1 else None
        first = len(self.free)
        if binder:
            self.binders.append(binder)
        self._under(name, binder, term.body)
        if binder:
            binder.free_in_body = range(first, len(self.free))

    def _under(self, name: str, binder: Binder | None, body: Term) -> None:
        self._bound[name].append(binder)
        self._walk(body)
        self._bound[name].pop()

    def _let(self, term: Term) -> None:
        bindings = []
        while (
            isinstance(term, Application)
            and term.keyword in ("let", "rec")
            and isinstance(term.function, Abstraction)
        ):
            bindings.append((term.function.parameter, term.argument))
            term = term.function.body
        self._to_come.update(name for name, _ in bindings)
        for name, right_side in bindings:
            self._right_side(name, right_side)
            self._bound[name].append(None)
        self._walk(term)
        for name, _ in bindings:
            self._bound[name].pop()

    def _right_side(self, name: str, term: Term) -> None:
        self._to_come[name] -= 1
        self._being_bound[name] += 1
        self._walk(term)
        self._being_bound[name] -= 1
