"""Hindley-Milner type inference, with levels and with unification in place."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

node = dataclass(slots=True, eq=False)

GENERIC = 1_000_000


@node
class Base:
    name: str

    def resolve(self) -> Any:
        return self

    def unify(self, other: Any) -> None:
        if isinstance(other, Unknown):
            other.bind(self)
        elif not (isinstance(other, Base) and self.name == other.name):
            raise TypeError("mismatch")

    def adjust(self, unknown: Unknown) -> None:
        pass

    def generalise(self, level: int) -> None:
        pass

    def instantiate(self, level: int, copies: list[Any]) -> Any:
        return self

    def spell(self) -> str:
        return self.name


@node
class Arrow:
    source: Any
    target: Any

    def resolve(self) -> Any:
        return self

    def unify(self, other: Any) -> None:
        if isinstance(other, Unknown):
            other.bind(self)
        elif isinstance(other, Arrow):
            unify(self.source, other.source)
            unify(self.target, other.target)
        else:
            raise TypeError("mismatch")

    def adjust(self, unknown: Unknown) -> None:
        self.source.resolve().adjust(unknown)
        self.target.resolve().adjust(unknown)

    def generalise(self, level: int) -> None:
        self.source.resolve().generalise(level)
        self.target.resolve().generalise(level)

    def instantiate(self, level: int, copies: list[Any]) -> Any:
        source = self.source.resolve().instantiate(level, copies)
        return Arrow(source, self.target.resolve().instantiate(level, copies))

    def spell(self) -> str:
        return f"({self.source.resolve().spell()} -> {self.target.resolve().spell()})"


@node
class Unknown:
    level: int
    link: Any = None

    def resolve(self) -> Any:
        return self if self.link is None else self.link.resolve()

    def unify(self, other: Any) -> None:
        if other is not self:
            self.bind(other)

    def bind(self, type: Any) -> None:
        type.resolve().adjust(self)
        self.link = type

    def adjust(self, unknown: Unknown) -> None:
        if self is unknown:
            raise TypeError("infinite type")
        if self.level > unknown.level:
            self.level = unknown.level

    def generalise(self, level: int) -> None:
        if self.level > level:
            self.level = GENERIC

    def instantiate(self, level: int, copies: list[Any]) -> Any:
        if self.level != GENERIC:
            return self
        for original, copy in copies:
            if original is self:
                return copy
        copies.append((self, copy := Unknown(level)))
        return copy

    def spell(self) -> str:
        return "?"


INT, BOOL = Base("int"), Base("bool")


def unify(a: Any, b: Any) -> None:
    a.resolve().unify(b.resolve())


@node
class Binding:
    name: str
    type: Any
    outer: Any

    def look_up(self, name: str) -> Any:
        return self.type if self.name == name else self.outer.look_up(name)


@node
class Number:
    value: int

    def infer(self, scope: Any, level: int) -> Any:
        return INT


@node
class Var:
    name: str

    def infer(self, scope: Any, level: int) -> Any:
        return scope.look_up(self.name).resolve().instantiate(level, [])


@node
class Op:
    symbol: str
    left: Any
    right: Any

    def infer(self, scope: Any, level: int) -> Any:
        unify(self.left.infer(scope, level), INT)
        unify(self.right.infer(scope, level), INT)
        return BOOL if self.symbol == "<" else INT


@node
class If:
    test: Any
    yes: Any
    no: Any

    def infer(self, scope: Any, level: int) -> Any:
        unify(self.test.infer(scope, level), BOOL)
        type = self.yes.infer(scope, level)
        unify(type, self.no.infer(scope, level))
        return type


@node
class Fun:
    parameter: str
    body: Any

    def infer(self, scope: Any, level: int) -> Any:
        source = Unknown(level)
        return Arrow(source, self.body.infer(Binding(self.parameter, source, scope), level))


@node
class App:
    function: Any
    argument: Any

    def infer(self, scope: Any, level: int) -> Any:
        result = Unknown(level)
        unify(self.function.infer(scope, level), Arrow(self.argument.infer(scope, level), result))
        return result


@node
class Let:
    name: str
    value: Any
    body: Any

    def infer(self, scope: Any, level: int) -> Any:
        type = self.value.infer(scope, level + 1)
        type.resolve().generalise(level)
        return self.body.infer(Binding(self.name, type, scope), level)


def run(program: Any) -> Any:
    return program.infer(None, 0).resolve().spell()
