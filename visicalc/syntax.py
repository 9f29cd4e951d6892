"""VisiCalc's syntax tree (VanDrunen and Palsberg, section 1.2.1).

Nodes are generic in `E`, the type of their subexpressions. For VisiCalc, `E` is `Expr`. A larger
language uses a union with more nodes, and so can reuse these nodes and each pass's cases for them.
Equality ignores spans.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Generic, TypeAlias, TypeVar, dataclass_transform

from visicalc.source import NOWHERE, Span

E = TypeVar("E", covariant=True)
M = TypeVar("M", covariant=True)
_Class = TypeVar("_Class")

ROOT = "visitor"

RESERVED = frozenset(
    "new acceptor visitor this let in end gensym if then else import as "  # noqa: SIM905
    "def fn true false and or not".split()
)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def node(cls: type[_Class]) -> type[_Class]:
    """A frozen dataclass that inherits `Node`'s methods. Generating them would slow start-up."""
    return dataclass(frozen=True, slots=True, eq=False, repr=False)(cls)


@node
class Node:
    span: Span = field(default=NOWHERE, compare=False, repr=False, kw_only=True)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Node)
            and type(other) is type(self)
            and self._parts() == other._parts()
        )

    def __hash__(self) -> int:
        return hash(self._parts())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self._parts()))})"

    def _parts(self) -> tuple[object, ...]:
        """The positional fields. Those that are keyword-only say only how the node was written."""
        names: tuple[str, ...] = self.__match_args__
        return tuple([getattr(self, name) for name in names])


@node
class Name(Node):
    """A name where it is declared, or a class's name where it is used."""

    text: str


@node
class Invocation(Node, Generic[E]):
    """`(visitor acceptor)`"""

    visitor: E
    acceptor: E


@node
class Creation(Node, Generic[E]):
    """`new Class[argument, ...]`"""

    class_name: Name
    arguments: tuple[E, ...]


@node
class Variable(Node):
    """`name`"""

    name: str


@node
class Acceptor(Node):
    """`acceptor`"""


Core: TypeAlias = Invocation[E] | Creation[E] | Variable | Acceptor
"""The calculus's four forms, over subexpressions of type `E`."""

Expr: TypeAlias = Invocation["Expr"] | Creation["Expr"] | Variable | Acceptor


@node
class Method(Node, Generic[E]):
    """`(Class -> body)`"""

    accepts: Name
    body: E


@node
class ClassDeclaration(Node, Generic[M]):
    """`Name : Parent { field; ... method ... }`, with methods of type `M`."""

    name: Name
    parent: Name
    fields: tuple[Name, ...]
    methods: tuple[M, ...]


@node
class Program(Node):
    """`class ... main`"""

    classes: tuple[ClassDeclaration[Method[Expr]], ...]
    main: Expr
