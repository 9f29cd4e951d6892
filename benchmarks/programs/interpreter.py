"""An interpreter for a small ML, with environments and closures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

node = dataclass(slots=True, eq=False)


@node
class Top:
    def look_up(self, name: str) -> Any:
        raise NameError(name)


@node
class Binding:
    name: str
    value: Any
    outer: Any

    def look_up(self, name: str) -> Any:
        return self.value if self.name == name else self.outer.look_up(name)


@node
class Closure:
    parameter: str
    body: Any
    scope: Any

    def apply(self, argument: Any) -> Any:
        return self.body.eval(Binding(self.parameter, argument, self.scope))


@node
class Recursive:
    name: str
    parameter: str
    body: Any
    scope: Any

    def apply(self, argument: Any) -> Any:
        scope = Binding(self.name, self, self.scope)
        return self.body.eval(Binding(self.parameter, argument, scope))


@node
class Cons:
    head: Any
    tail: Any


@node
class Number:
    value: int

    def eval(self, scope: Any) -> Any:
        return self.value


@node
class Var:
    name: str

    def eval(self, scope: Any) -> Any:
        return scope.look_up(self.name)


@node
class Op:
    symbol: str
    left: Any
    right: Any

    def eval(self, scope: Any) -> Any:
        return self.operate(self.left.eval(scope), self.right.eval(scope))

    def operate(self, a: Any, b: Any) -> Any:
        if self.symbol == "+":
            return a + b
        if self.symbol == "-":
            return a - b
        if self.symbol == "*":
            return a * b
        if self.symbol == "%":
            return a % b
        return a < b if self.symbol == "<" else a == b


@node
class If:
    test: Any
    yes: Any
    no: Any

    def eval(self, scope: Any) -> Any:
        return self.yes.eval(scope) if self.test.eval(scope) else self.no.eval(scope)


@node
class Fun:
    parameter: str
    body: Any

    def eval(self, scope: Any) -> Any:
        return Closure(self.parameter, self.body, scope)


@node
class App:
    function: Any
    argument: Any

    def eval(self, scope: Any) -> Any:
        return self.function.eval(scope).apply(self.argument.eval(scope))


@node
class Let:
    name: str
    value: Any
    body: Any

    def eval(self, scope: Any) -> Any:
        return self.body.eval(Binding(self.name, self.value.eval(scope), scope))


@node
class LetRec:
    name: str
    parameter: str
    value: Any
    body: Any

    def eval(self, scope: Any) -> Any:
        function = Recursive(self.name, self.parameter, self.value, scope)
        return self.body.eval(Binding(self.name, function, scope))


@node
class Empty:
    def eval(self, scope: Any) -> Any:
        return None


@node
class Link:
    first: Any
    rest: Any

    def eval(self, scope: Any) -> Any:
        return Cons(self.first.eval(scope), self.rest.eval(scope))


@node
class Case:
    list: Any
    if_empty: Any
    first: str
    rest: str
    if_link: Any

    def eval(self, scope: Any) -> Any:
        cell = self.list.eval(scope)
        if cell is None:
            return self.if_empty.eval(scope)
        scope = Binding(self.rest, cell.tail, Binding(self.first, cell.head, scope))
        return self.if_link.eval(scope)


def run(program: Any) -> Any:
    return program.eval(Top())
