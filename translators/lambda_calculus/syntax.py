r"""The syntax tree of the lambda calculus. Equality ignores spans.

There are only three kinds of term. The parser reads `\x y.e` as `\x.\y.e`, and `let a = b in e`
as `(\a.e) b`. A numeral is a variable until `definitions` finds that nothing binds it.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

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
    keyword: Literal["", "let", "rec", "fix"] = field(default="", compare=False, kw_only=True)
    """Its origin: a `let`, a `let rec`, or the fixed-point combinator that `rec` stands for."""


Term: TypeAlias = Variable | Abstraction | Application


@dataclass(frozen=True, slots=True)
class Definition(Node):
    """`name = term`, or `rec name = term`"""

    name: str
    term: Term
    recursive: bool = False


Item: TypeAlias = Definition | Term
