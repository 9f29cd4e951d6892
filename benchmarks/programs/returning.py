"""An imperative language whose `return` is an exception, as in Crafting Interpreters."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


class Returned(Exception):
    def __init__(self, value: Any) -> None:
        self.value = value


@dataclass(slots=True)
class Bound:
    name: str
    value: Any
    outer: Any

    def find(self, name: str) -> Any:
        return self if self.name == name else self.outer.find(name)


@dataclass(slots=True)
class Num:
    value: int

    def evaluate(self, scope: Bound) -> Any:
        return self.value


@dataclass(slots=True)
class Var:
    name: str

    def evaluate(self, scope: Bound) -> Any:
        return scope.find(self.name).value


@dataclass(slots=True)
class Op:
    symbol: str
    left: Any
    right: Any

    def evaluate(self, scope: Bound) -> Any:
        x, y, symbol = self.left.evaluate(scope), self.right.evaluate(scope), self.symbol
        if symbol == "+":
            return x + y
        if symbol == "-":
            return x - y
        return x // y if symbol == "/" else x < y


@dataclass(slots=True)
class Assign:
    name: str
    value: Any

    def evaluate(self, scope: Bound) -> Any:
        scope.find(self.name).value = self.value.evaluate(scope)


@dataclass(slots=True)
class Block:
    statements: list[Any]

    def evaluate(self, scope: Bound) -> Any:
        for statement in self.statements:
            statement.evaluate(scope)


@dataclass(slots=True)
class When:
    test: Any
    body: Any

    def evaluate(self, scope: Bound) -> Any:
        return self.body.evaluate(scope) if self.test.evaluate(scope) else 0


@dataclass(slots=True)
class Return:
    value: Any

    def evaluate(self, scope: Bound) -> Any:
        raise Returned(self.value.evaluate(scope))


@dataclass(slots=True)
class OrZero:
    value: Any

    def evaluate(self, scope: Bound) -> Any:
        try:
            return self.value.evaluate(scope)
        except ZeroDivisionError:
            return 0


@dataclass(slots=True)
class Recur:
    argument: Any

    def evaluate(self, scope: Bound) -> Any:
        inner = Bound("n", self.argument.evaluate(scope), Bound("t", 0, None))
        try:
            return FIBONACCI.evaluate(inner)
        except Returned as returned:
            return returned.value


N = Var("n")
FIBONACCI = Block(
    [
        When(Op("<", N, Num(2)), Return(OrZero(Op("/", Num(1), N)))),
        Assign("t", Recur(Op("-", N, Num(1)))),
        Return(Op("+", Var("t"), Recur(Op("-", N, Num(2))))),
    ]
)


def run(count: int) -> Any:
    return Recur(Num(count)).evaluate(Bound("", 0, None))
