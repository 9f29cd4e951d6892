"""Normal-order reduction of lambda terms by substitution, with de Bruijn indices."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

node = dataclass(slots=True, eq=False)


class Term:
    __slots__ = ()

    def weak_head(self) -> Any:
        return self

    def reduce(self, argument: Any) -> Any:
        return App(self, argument)


@node
class Var(Term):
    index: int

    def shift(self, by: int, cutoff: int) -> Any:
        return self if self.index < cutoff else Var(self.index + by)

    def substitute(self, value: Any, depth: int) -> Any:
        if self.index < depth:
            return self
        return value.shift(depth, 0) if self.index == depth else Var(self.index - 1)

    def normalise_parts(self) -> Any:
        return self

    def size(self) -> Any:
        return 1


@node
class Lam(Term):
    body: Any

    def shift(self, by: int, cutoff: int) -> Any:
        return Lam(self.body.shift(by, cutoff + 1))

    def substitute(self, value: Any, depth: int) -> Any:
        return Lam(self.body.substitute(value, depth + 1))

    def reduce(self, argument: Any) -> Any:
        return self.body.substitute(argument, 0).weak_head()

    def normalise_parts(self) -> Any:
        return Lam(normalise(self.body))

    def size(self) -> Any:
        return 1 + self.body.size()


@node
class App(Term):
    function: Any
    argument: Any

    def shift(self, by: int, cutoff: int) -> Any:
        return App(self.function.shift(by, cutoff), self.argument.shift(by, cutoff))

    def substitute(self, value: Any, depth: int) -> Any:
        return App(self.function.substitute(value, depth), self.argument.substitute(value, depth))

    def weak_head(self) -> Any:
        return self.function.weak_head().reduce(self.argument)

    def normalise_parts(self) -> Any:
        return App(normalise(self.function), normalise(self.argument))

    def size(self) -> Any:
        return 1 + self.function.size() + self.argument.size()


def normalise(term: Any) -> Any:
    return term.weak_head().normalise_parts()


def run(term: Any) -> Any:
    return normalise(term).size()
