"""A checked module, which is what back ends take, and the classes that every module can see."""

from __future__ import annotations

from dataclasses import dataclass, field

from peripaton.frontend.syntax import AnonymousVisitor, Expr, Function, Method, Program
from peripaton.runtime import values
from peripaton.runtime.primitives import PRIMITIVE_NAMES
from peripaton.stdlib_files import PRIMITIVES_SOURCE
from translators.python.runtime import visitor
from visicalc.classes import ClassInfo, root_class
from visicalc.diagnostics import Diagnostic
from visicalc.source import Source, Span
from visicalc.source.names import NO_GAPS, Gaps, Use
from visicalc.syntax import ROOT, Acceptor, Name

Class = ClassInfo[Method]

VISITOR = root_class(Method(Name(ROOT), Acceptor()))
INT, REAL, STRING, BOOL, SYMBOL, UNIT, LIST = (
    Class(name, VISITOR) for name in ("Int", "Real", "String", "Bool", "Symbol", "Unit", "List")
)
NIL = Class("Nil", LIST)
CONS = Class("Cons", LIST, ("head", "tail"))

PRIMITIVE = Class("<primitive>", VISITOR)
"""Stands for the class of any primitive."""

SEALED = frozenset({INT, REAL, STRING, BOOL, SYMBOL})
"""Methods dispatch on these, but they cannot be extended or built with `new`."""

BUILT_IN: dict[Class, type] = {
    VISITOR: visitor,
    INT: int,
    REAL: float,
    STRING: str,
    BOOL: values.Bool,
    SYMBOL: values.Symbol,
    UNIT: values.Unit,
    LIST: values.List,
    NIL: values.Nil,
    CONS: values.Cons,
}
"""Each built-in class, and the Python class of its values."""


class AnonymousClass(Class):
    """The class of a `visitor { ... }` or an `fn`. Its values hold the variables they capture."""

    def __init__(self, literal: AnonymousVisitor | Function) -> None:
        self.is_fn = isinstance(literal, Function)
        """Inside an `fn`, `this` and `acceptor` are captured as any variable is."""
        super().__init__("<fn>" if self.is_fn else "<visitor>", VISITOR, span=literal.span)
        self.captures: dict[str, None] = {}
        """The variables that it captures, in order of first use."""
        self.held_by: str | None = None
        """The constant that it defines, if any. Errors call the visitor by that name."""


@dataclass(slots=True, eq=False)
class Constant:
    name: str
    span: Span
    cls: Class | None = None
    """The class of its value, if the definition is a `new` or an anonymous visitor."""


@dataclass(slots=True, eq=False)
class Scope:
    """The top-level names that a module can use. Those from `import m as q` read `q.name`."""

    classes: dict[str, Class] = field(default_factory=dict)
    constants: dict[str, Constant] = field(default_factory=dict)
    aliases: set[str] = field(default_factory=set)
    rival_classes: dict[str, list[str]] = field(default_factory=dict)
    """For each name that several imports offer, those imports. Such a name is not in `classes`."""
    rival_constants: dict[str, list[str]] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class CheckedModule:
    """A module's syntax, and what the checker found out. Back ends take one that has no errors.

    `references` and `literals` are keyed by a node's `id`, so no node may stand in two places.
    """

    syntax: Program
    imports: list[CheckedModule] = field(default_factory=list)
    scope: Scope = field(default_factory=Scope)
    classes: list[Class] = field(default_factory=list)
    """The named classes that it declares, parents first."""
    constants: list[Constant] = field(default_factory=list)
    """One for each of `syntax.definitions`."""
    references: dict[int, Constant] = field(default_factory=dict)
    literals: dict[int, AnonymousClass] = field(default_factory=dict)
    classes_named: dict[str, Class] = field(default_factory=dict)
    """The part of `scope.classes` that its text uses."""
    uses: list[Use] = field(default_factory=list)
    """Each use of a name, with its declaration. The field in `e.x` is known only at run time."""
    diagnostics: list[Diagnostic] = field(default_factory=list)
    """This module's diagnostics, in the order of the text. Each import holds its own."""
    gaps: Gaps = NO_GAPS
    """What its own declarations with syntax errors may have declared."""

    @property
    def source(self) -> Source:
        return self.syntax.span.source

    def constant_at(self, expr: Expr) -> Constant | None:
        """The constant that a variable, or a selection such as `q.x`, refers to, if any."""
        return self.references.get(id(expr))

    def class_of(self, literal: AnonymousVisitor | Function) -> AnonymousClass:
        return self.literals[id(literal)]


def _primitives_module() -> CheckedModule:
    span = Span(PRIMITIVES_SOURCE, 0, 0)
    constants = [Constant(name, span, PRIMITIVE) for name in PRIMITIVE_NAMES]
    constants.append(Constant("arguments", span))
    return CheckedModule(Program((), None, span=span), constants=constants)


PRIMITIVES = _primitives_module()
"""What `import primitives` gives: the few operations that cannot be written in Peripaton."""
