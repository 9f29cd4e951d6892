"""The input of each program. A tree is a tuple: a class's name, and then its fields."""

from __future__ import annotations

import random
from functools import reduce
from typing import Any

Tree = tuple[Any, ...]


def _term(part: Tree | str | int) -> Tree:
    if isinstance(part, tuple):
        return part
    return ("Var", part) if isinstance(part, str) else ("Number", part)


def _op(left: Any, symbol: str, right: Any) -> Tree:
    return "Op", symbol, _term(left), _term(right)


def _app(*parts: Any) -> Tree:
    return reduce(lambda function, argument: ("App", function, argument), map(_term, parts))


def _fun(parameters: str, body: Any) -> Tree:
    return reduce(lambda inner, name: ("Fun", name, inner), parameters.split()[::-1], _term(body))


def _if(*parts: Any) -> Tree:
    return "If", *map(_term, parts)


def ml_program() -> Tree:
    """Fibonacci numbers, Euclid's algorithm, and a list that is built, mapped and folded."""
    fib = _op(_app("fib", _op("n", "-", 1)), "+", _app("fib", _op("n", "-", 2)))
    gcd = _fun("b", _if(_op("b", "=", 0), "a", _app("gcd", "b", _op("a", "%", "b"))))
    down = _if(_op("n", "=", 0), ("Empty",), ("Link", _term("n"), _app("down", _op("n", "-", 1))))
    mapped = ("Link", _app("f", "x"), _app("map", "f", "xs"))
    summed = ("Let", "next", _op("total", "+", "x"), _app("sum", "next", "xs"))
    turn = _app("sum", 0, _app("map", _fun("x", _app("gcd", "x", "k")), _app("down", 60)))
    definitions = [
        ("fib", "n", _if(_op("n", "<", 2), "n", fib)),
        ("gcd", "a", gcd),
        ("down", "n", down),
        ("map", "f", _fun("l", ("Case", _term("l"), ("Empty",), "x", "xs", mapped))),
        ("sum", "total", _fun("l", ("Case", _term("l"), _term("total"), "x", "xs", summed))),
        ("often", "k", _if(_op("k", "=", 0), 0, _op(turn, "+", _app("often", _op("k", "-", 1))))),
    ]
    main = _op(_app("fib", 18), "+", _app("often", 40))
    return reduce(lambda body, each: ("LetRec", *each, body), definitions[::-1], main)


def lambda_term() -> Tree:
    """The Church numeral 3 * 7 - 12, by predecessors."""

    def term(shape: Any) -> Tree:
        """A number is a variable, `[body]` an abstraction, and a tuple an application."""
        if isinstance(shape, int):
            return "Var", shape
        if isinstance(shape, list):
            return "Lam", term(shape[0])
        return _app(*map(term, shape))

    def numeral(count: int) -> Any:
        body: Any = 0
        for _ in range(count):
            body = (1, body)
        return [[body]]

    previous = [[[(2, [[(0, (1, 3))]], [1], [0])]]]
    times, minus = [[[(2, (1, 0))]]], [[(0, previous, 1)]]
    return term((minus, (times, numeral(3), numeral(7)), numeral(12)))


def typed_program() -> Tree:
    """Polymorphic combinators, and 150 definitions that use them."""
    chance = random.Random(1)

    def function(depth: int) -> Tree:
        """Of the type int -> int."""
        if not depth:
            body = _if(_op("x", "<", 9), _op("x", "+", 1), _app("const", "x", _app("id", "id")))
            return _fun("x", body)
        parts = function(depth - 1), function(depth - 1)
        flipped = _app("flip", _app("const", parts[0]), 1)
        return chance.choice([_app("compose", *parts), _app("twice", parts[0]), flipped])

    combinators = [
        ("id", _fun("x", "x")),
        ("const", _fun("x y", "x")),
        ("flip", _fun("f x y", _app("f", "y", "x"))),
        ("compose", _fun("f g x", _app("f", _app("g", "x")))),
        ("twice", _fun("f", _app("compose", "f", "f"))),
    ]
    uses = [("Let", "f", function(4), _app("f", 1)) for _ in range(150)]
    main = reduce(lambda total, use: _op(total, "+", use), uses)
    return reduce(lambda body, each: ("Let", *each, body), combinators[::-1], main)


def arithmetic() -> str:
    chance = random.Random(2)

    def expression(depth: int) -> str:
        if not depth:
            return str(chance.randrange(1000))
        operands = [expression(depth - 1) for _ in range(chance.randint(2, 5))]
        return "(" + reduce(lambda text, next: text + chance.choice("+-*") + next, operands) + ")"

    return expression(7)


def source_text() -> str:
    line = 'let total2 = count * 1000 + f("a \\"quoted\\" word", x) # and a remark\n'
    return line * 2000
