"""Featherweight Java's syntax tree (VanDrunen and Palsberg, Figure 2).

As in VisiCalc, a node takes the type of its subexpressions as a parameter, so that the semantics
can put values among them. Equality ignores spans.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic, TypeAlias, TypeVar

from visicalc.syntax import Creation, Name, Node, Variable

E = TypeVar("E", covariant=True)

OBJECT = "Object"
THIS = "this"

JAVA_KEYWORDS = frozenset(
    "abstract assert boolean break byte case catch char class const continue "  # noqa: SIM905
    "default do double else enum extends false final finally float for goto if implements import "
    "instanceof int interface long native new null package private protected public return short "
    "static strictfp super switch synchronized this throw throws transient true try void volatile "
    "while".split()
)
"""FJ is a subset of Java, so it reserves these too."""


@dataclass(frozen=True, slots=True)
class FieldAccess(Node, Generic[E]):
    """`receiver.field`"""

    receiver: E
    field: Name


@dataclass(frozen=True, slots=True)
class MethodCall(Node, Generic[E]):
    """`receiver.method(argument, ...)`"""

    receiver: E
    method: Name
    arguments: tuple[E, ...]


Expr: TypeAlias = Variable | FieldAccess["Expr"] | MethodCall["Expr"] | Creation["Expr"]
"""`this` is a variable. A creation is written `new Class(argument, ...)`."""


@dataclass(frozen=True, slots=True)
class Typed(Node):
    """`Class name`: a field or a parameter."""

    type: Name
    name: Name


@dataclass(frozen=True, slots=True)
class SuperCall(Node):
    """`super(argument, ...);`"""

    arguments: tuple[Name, ...]


@dataclass(frozen=True, slots=True)
class Assignment(Node):
    """`this.field = value;`"""

    field: Name
    value: Name


@dataclass(frozen=True, slots=True)
class Constructor(Node):
    """`Class(parameter, ...) { statement ... }`. Rule 38 allows each class just one form."""

    name: Name
    parameters: tuple[Typed, ...]
    statements: tuple[SuperCall | Assignment, ...]


@dataclass(frozen=True, slots=True)
class Method(Node):
    """`Class name(parameter, ...) { return body; }`"""

    result: Name
    name: Name
    parameters: tuple[Typed, ...]
    body: Expr


@dataclass(frozen=True, slots=True)
class ClassDeclaration(Node):
    """`class Name extends Parent { field; ... constructor method ... }`"""

    name: Name
    parent: Name
    fields: tuple[Typed, ...]
    constructors: tuple[Constructor, ...]
    """The checker demands exactly one."""
    methods: tuple[Method, ...]


@dataclass(frozen=True, slots=True)
class Program(Node):
    """`class ... main`"""

    classes: tuple[ClassDeclaration, ...]
    main: Expr


def constructor_for(
    name: Name, inherited: tuple[Typed, ...], own: tuple[Typed, ...]
) -> Constructor:
    """The K of rule 38: it takes every field, passes on the inherited ones and sets its own."""
    super_call = SuperCall(tuple(field.name for field in inherited))
    assignments = [Assignment(field.name, field.name) for field in own]
    return Constructor(name, inherited + own, (super_call, *assignments))
