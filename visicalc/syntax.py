"""VisiCalc's syntax tree (VanDrunen and Palsberg, section 1.2.1).

Nodes are generic in `E`, the type of their subexpressions. For VisiCalc, `E` is `Expr`. A larger
language uses a union with more nodes, and so can reuse these nodes and each pass's cases for them.
Equality ignores spans.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Generic, TypeAlias, TypeVar

from visicalc.source import NOWHERE, Span

E = TypeVar("E", covariant=True)
M = TypeVar("M", covariant=True)

ROOT = "visitor"

RESERVED = frozenset(
    "new acceptor visitor this let in end gensym if then else import as "  # noqa: SIM905
    "def fn true false and or not".split()
)


@dataclass(frozen=True, slots=True)
class Node:
    span: Span = field(default=NOWHERE, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True, slots=True)
class Name(Node):
    """A name where it is declared, or a class's name where it is used."""

    text: str


@dataclass(frozen=True, slots=True)
class Invocation(Node, Generic[E]):
    """`(visitor acceptor)`"""

    visitor: E
    acceptor: E


@dataclass(frozen=True, slots=True)
class Creation(Node, Generic[E]):
    """`new Class[argument, ...]`"""

    class_name: Name
    arguments: tuple[E, ...]


@dataclass(frozen=True, slots=True)
class Variable(Node):
    """`name`"""

    name: str


@dataclass(frozen=True, slots=True)
class Acceptor(Node):
    """`acceptor`"""


Core: TypeAlias = Invocation[E] | Creation[E] | Variable | Acceptor
"""The calculus's four forms, over subexpressions of type `E`."""

Expr: TypeAlias = Invocation["Expr"] | Creation["Expr"] | Variable | Acceptor


@dataclass(frozen=True, slots=True)
class Method(Node, Generic[E]):
    """`(Class -> body)`"""

    accepts: Name
    body: E


@dataclass(frozen=True, slots=True)
class ClassDeclaration(Node, Generic[M]):
    """`Name : Parent { field; ... method ... }`, with methods of type `M`."""

    name: Name
    parent: Name
    fields: tuple[Name, ...]
    methods: tuple[M, ...]


@dataclass(frozen=True, slots=True)
class Program(Node):
    """`class ... main`"""

    classes: tuple[ClassDeclaration[Method[Expr]], ...]
    main: Expr
