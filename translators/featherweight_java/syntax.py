"""Featherweight Java's syntax tree: VanDrunen and Palsberg's Figure 2, and casts.

As in VisiCalc, a node is generic in the type of its subexpressions, so that the semantics can
substitute values for them. Equality ignores spans.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Generic, TypeAlias, TypeVar

from visicalc.source import NOWHERE, Span
from visicalc.syntax import Creation, Name, Node, Variable

E = TypeVar("E", covariant=True)

OBJECT = "Object"
THIS = "this"

MOST_PARAMETERS = 254
"""The JVM's limit for a method or constructor. FJ itself has none."""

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


@dataclass(frozen=True, slots=True)
class Cast(Node, Generic[E]):
    """`(Class) operand`"""

    target: Name
    operand: E
    operator: Span = field(default=NOWHERE, compare=False, repr=False)
    """The span of `(Class)`, where a message about the cast points."""


Expr: TypeAlias = (
    Variable | FieldAccess["Expr"] | MethodCall["Expr"] | Creation["Expr"] | Cast["Expr"]
)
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
    main: Expr | None
    """None for a class table alone, which can be checked but not run."""


def constructor_for(
    name: Name, inherited: tuple[Typed, ...], own: tuple[Typed, ...]
) -> Constructor:
    """The constructor that rule 38 requires: it passes on inherited fields, and sets its own."""
    super_call = SuperCall(tuple(each.name for each in inherited))
    assignments = [Assignment(each.name, each.name) for each in own]
    return Constructor(name, inherited + own, (super_call, *assignments))
