r"""The syntax tree of the lambda calculus. Equality ignores spans.

The parser leaves three forms: `\x y.e` is `\x.\y.e`, and `let a = b in e` is `(\a.e) b`. A
numeral is a variable until `definitions` finds that nothing binds it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from visicalc.syntax import Node


@dataclass(frozen=True, slots=True)
class Variable(Node):
    """`name`"""

    name: str


@dataclass(frozen=True, slots=True)
class Abstraction(Node):
    r"""`\parameter.body`"""

    parameter: str
    body: Term


@dataclass(frozen=True, slots=True)
class Application(Node):
    """`function argument`"""

    function: Term
    argument: Term


Term: TypeAlias = Variable | Abstraction | Application


@dataclass(frozen=True, slots=True)
class Definition(Node):
    """`name = term`"""

    name: str
    term: Term


Item: TypeAlias = Definition | Term
