"""Peripaton's syntax tree: the nodes that it adds to VisiCalc's.

Parentheses that only group leave no node, and `{e}.x` and `e.x` are the same node. A class
from `import m as q` is named by a `Name` whose text is `q.Class`.
"""

from __future__ import annotations

import typing
from dataclasses import field
from typing import TypeAlias

from visicalc import syntax as calculus
from visicalc.syntax import (
    Acceptor,
    ClassDeclaration,
    Creation,
    Invocation,
    Name,
    Node,
    Variable,
    node,
)

BinaryOperator: TypeAlias = typing.Literal["=", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/", "%"]

COMPARISONS = frozenset({"=", "!=", "<", "<=", ">", ">="})


@node
class ExtraInvocation(Node):
    """`(visitor acceptor <extra, ...>)`, with one extra or more."""

    visitor: Expr
    acceptor: Expr
    extras: tuple[Expr, ...]


@node
class This(Node):
    """`this`"""


@node
class Binding(Node):
    """`name = value`, in a `let` or after `def`."""

    name: Name
    value: Expr


@node
class Let(Node):
    """`let binding, ... in body end`"""

    bindings: tuple[Binding, ...]
    body: Expr


@node
class Pattern(Node):
    """`Class[name, ...]`, or with no class `[name, ...]`, which takes a list apart."""

    class_name: Name | None
    names: tuple[Name, ...]


@node
class PatternLet(Node):
    """`let pattern = value in body end`. A `let` of several bindings is split at each pattern.

    A method `(A[x, y] -> e)` is read as `(A -> let A[x, y] = acceptor in e end)`.
    """

    pattern: Pattern
    value: Expr
    body: Expr
    in_method_head: bool = field(default=False, kw_only=True)
    """Whether it was written in a method's head, where dispatch ensures that the value fits."""


@node
class Select(Node):
    """`{target}.field`"""

    target: Expr
    field: Name


@node
class Gensym(Node):
    """`gensym`"""


@node
class If(Node):
    """`if condition then consequent else alternative`"""

    condition: Expr
    consequent: Expr
    alternative: Expr


@node
class Literal(Node):
    """`42`, `1.5`, `"text"` or `true`. A number is never negative."""

    value: int | float | str | bool

    def __eq__(self, other: object) -> bool:
        """Unlike Python, tells 1 from 1.0 and from true."""
        if not isinstance(other, Literal):
            return False
        return type(self.value) is type(other.value) and self.value == other.value

    def __hash__(self) -> int:
        return hash(self.value)


@node
class ListLiteral(Node):
    """`[item, ...]`"""

    items: tuple[Expr, ...]


@node
class Binary(Node):
    """`left + right`: arithmetic or a comparison."""

    operator: BinaryOperator
    left: Expr
    right: Expr


@node
class Logical(Node):
    """`left and right`, `left or right`"""

    operator: typing.Literal["and", "or"]
    left: Expr
    right: Expr


@node
class Not(Node):
    """`not operand`"""

    operand: Expr


@node
class Negative(Node):
    """`-operand`"""

    operand: Expr


@node
class AnonymousVisitor(Node):
    """`visitor { method ... }`"""

    methods: tuple[Method, ...]


@node
class Function(Node):
    """`fn parameter <extra, ...> -> body`"""

    parameter: Name
    extras: tuple[Name, ...]
    body: Expr


Expr: TypeAlias = typing.Union[  # noqa: UP007
    Invocation["Expr"],
    Creation["Expr"],
    Variable,
    Acceptor,
    ExtraInvocation,
    This,
    Let,
    PatternLet,
    Select,
    Gensym,
    If,
    Literal,
    ListLiteral,
    Binary,
    Logical,
    Not,
    Negative,
    AnonymousVisitor,
    Function,
]


@node
class Method(calculus.Method[Expr]):
    """`(Class alias <extra, ...> -> body)`"""

    alias: Name | None = None
    extras: tuple[Name, ...] = ()

    @property
    def head_pattern(self) -> PatternLet | None:
        """The body, if the method was written with a pattern."""
        body = self.body
        return body if isinstance(body, PatternLet) and body.in_method_head else None


@node
class Import(Node):
    """`import a.b as alias`"""

    module: Name
    alias: Name | None


Item: TypeAlias = Import | ClassDeclaration[Method] | Binding


@node
class Program(Node):
    """Imports, classes and definitions in the order of the text, then perhaps an expression."""

    items: tuple[Item, ...]
    main: Expr | None

    @property
    def imports(self) -> list[Import]:
        return [item for item in self.items if isinstance(item, Import)]

    @property
    def classes(self) -> list[ClassDeclaration[Method]]:
        return [item for item in self.items if isinstance(item, ClassDeclaration)]

    @property
    def definitions(self) -> list[Binding]:
        return [item for item in self.items if isinstance(item, Binding)]
