"""Parser combinators, and a calculator made of them. A parser takes a position and the text."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

node = dataclass(slots=True, eq=False)


@node
class Success:
    value: Any
    next: int


@node
class Satisfy:
    test: Callable[[str], bool]

    def parse(self, at: int, text: str) -> Any:
        c = text[at : at + 1]
        return Success(c, at + 1) if c and self.test(c) else None


@node
class Succeed:
    value: Any

    def parse(self, at: int, text: str) -> Any:
        return Success(self.value, at)


@node
class Either:
    first: Any
    second: Any

    def parse(self, at: int, text: str) -> Any:
        result = self.first.parse(at, text)
        return self.second.parse(at, text) if result is None else result


@node
class Bind:
    parser: Any
    go_on: Callable[[Any], Any]

    def parse(self, at: int, text: str) -> Any:
        result = self.parser.parse(at, text)
        return None if result is None else self.go_on(result.value).parse(result.next, text)


@node
class Convert:
    parser: Any
    f: Callable[[Any], Any]

    def parse(self, at: int, text: str) -> Any:
        result = self.parser.parse(at, text)
        return None if result is None else Success(self.f(result.value), result.next)


@node
class Lazily:
    make: Callable[[], Any]

    def parse(self, at: int, text: str) -> Any:
        return self.make().parse(at, text)


def symbol(wanted: str) -> Any:
    return Satisfy(lambda c: c == wanted)


def folding(parser: Any, so_far: Any, combine: Callable[[Any, Any], Any]) -> Any:
    more = Bind(parser, lambda item: folding(parser, combine(so_far, item), combine))
    return Either(more, Succeed(so_far))


def chain(operand: Any, operator: Any) -> Any:
    step = Bind(operator, lambda f: Convert(operand, lambda right: lambda left: f(left, right)))
    return Bind(operand, lambda first: folding(step, first, lambda left, f: f(left)))


def operator(c: str, f: Callable[[int, int], int]) -> Any:
    return Convert(symbol(c), lambda _: f)


DIGIT = Convert(Satisfy(lambda c: "0" <= c <= "9"), lambda c: ord(c) - 48)
NUMBER = Bind(DIGIT, lambda first: folding(DIGIT, first, lambda n, d: n * 10 + d))
GROUP = Bind(
    symbol("("),
    lambda _: Bind(Lazily(lambda: SUM), lambda value: Convert(symbol(")"), lambda _: value)),
)
PRODUCT = chain(Either(NUMBER, GROUP), operator("*", lambda a, b: a * b % 1009))
SUM: Any = chain(
    PRODUCT, Either(operator("+", lambda a, b: a + b), operator("-", lambda a, b: a - b))
)


def run(text: str) -> Any:
    return SUM.parse(0, text).value
