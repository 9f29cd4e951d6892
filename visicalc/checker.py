"""The checker: builds the class table and applies the typing rules (14-20).

The paper's rules assume well-formed classes. We check that too: every class that is named
exists, inheritance has no cycle, and nothing is declared twice. All errors come out in one run.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, Generic, NamedTuple, TypeVar

from visicalc.classes import ClassInfo, ClassTable, root_class
from visicalc.diagnostics import Diagnostic, Related
from visicalc.diagnostics.collector import Collector, in_text_order, raise_errors
from visicalc.diagnostics.wording import MOST_LISTED, counted, listed, quoted
from visicalc.fields import FieldLayout
from visicalc.limits import deep_syntax
from visicalc.source import NOWHERE, Source
from visicalc.source.names import NO_GAPS, Declaration, Gaps, Use
from visicalc.syntax import (
    ROOT,
    Acceptor,
    ClassDeclaration,
    Core,
    Creation,
    Expr,
    Invocation,
    Method,
    Name,
    Program,
    Variable,
)

E = TypeVar("E")
M = TypeVar("M", bound=Method[Any])


class Checker(Collector, ABC, Generic[E, M]):
    """Checks classes and the calculus's four forms. A subclass adds cases in `expression`."""

    def __init__(self, visible: ClassTable[M], gaps: Gaps = NO_GAPS) -> None:
        super().__init__()
        self.classes = dict(visible)
        self.declared: list[ClassInfo[M]] = []
        """The classes that `declare` added, parents first."""
        self.current: ClassInfo[M] | None = None
        """The class whose method is being checked, which the paper calls B."""
        self.current_fields: FieldLayout[ClassInfo[M]] = FieldLayout()
        self.gaps = gaps
        self.uses: list[Use] = []
        """Each name that was resolved, with its declaration."""
        self._declarations: dict[ClassInfo[M], Declaration] = {}

    @abstractmethod
    def expression(self, expr: E) -> None: ...

    def core(self, expr: Core[E]) -> None:
        match expr:
            case Variable():  # Rule 14
                self.variable(expr)
            case Invocation(visitor, acceptor):  # Rule 15
                self.expression(visitor)
                self.expression(acceptor)
            case Acceptor():  # Rule 16
                self.acceptor(expr)
            case Creation(_, arguments):  # Rule 17
                self.creation(expr)
                for argument in arguments:
                    self.expression(argument)

    def variable(self, variable: Variable) -> None:
        if variable.name in self.current_fields:
            self.use_field(variable)
        else:
            self.unbound(variable, self.current_fields)

    def use_field(self, variable: Variable) -> None:
        owner, position = self.current_fields[variable.name]
        declaration = Declaration("field", variable.name, owner.field_spans[position])
        self.uses.append(Use(variable.span, declaration))

    def unbound(self, variable: Variable, known: Iterable[str]) -> None:
        if self.gaps.may_hold(variable.name) or (self.current and self.current.has_unknown_fields):
            return
        if variable.name in self.classes:
            hint: str | None = f"it is a class; make a value with `new {variable.name}[...]`"
        else:
            hint = self.suggest(variable.name, known)
        self.report(
            f"unbound name {quoted(variable.name)}", variable.span, hint, code="unbound-name"
        )

    def acceptor(self, acceptor: Acceptor) -> None:
        if self.current is None:
            self.report("`acceptor` is outside any method", acceptor.span)

    def creation(self, creation: Creation[E]) -> None:
        created, given = self.resolve(creation.class_name), len(creation.arguments)
        if created and not created.has_unknown_fields and given != len(created.layout):
            wanted = counted(len(created.layout), "argument")
            message = f"{quoted(created.name)} takes {wanted}, but is given {given}"
            self.report(message, creation.span, fields_hint(created), code="wrong-count")

    def method(self, method: M) -> None:
        """Rule 18."""
        self.expression(method.body)

    def check_methods(self, declared: ClassInfo[M], methods: Sequence[M]) -> None:
        """Rule 19."""
        if methods:
            self.current, self.current_fields = declared, declared.layout
            for method in methods:
                self.method(method)
            self.current, self.current_fields = None, FieldLayout()

    def declare(
        self, declarations: Sequence[ClassDeclaration[M]]
    ) -> list[tuple[ClassInfo[M], Sequence[M]]]:
        """Adds classes to the table. Returns each with its methods, which are not checked yet."""
        waiting: dict[str, ClassDeclaration[M]] = {}
        repeats = []
        for declaration in declarations:
            first = waiting.setdefault(declaration.name.text, declaration)
            if first is not declaration:
                self.declared_twice("the class", declaration.name, first.name.span)
                repeats.append(declaration)
        unique = list(waiting.values())
        for declaration in unique:
            self._declare_with_ancestors(declaration, waiting)
        pairs = [(self.classes[each.name.text], each.methods) for each in unique]
        pairs += [(self._link(each, self.parent(each.parent)), each.methods) for each in repeats]
        for declared, methods in pairs:
            self.add_methods(declared, methods)
        return list(pairs)

    def _declare_with_ancestors(
        self, declaration: ClassDeclaration[M], waiting: dict[str, ClassDeclaration[M]]
    ) -> None:
        chain: dict[str, ClassDeclaration[M]] = {}
        name = declaration.name.text
        while name in waiting:
            chain[name] = waiting.pop(name)
            name = chain[name].parent.text
        if not chain:
            return
        if name in chain:
            names = list(chain)
            cycle = [quoted(each) for each in names[names.index(name) :]]
            self.report(f"inheritance cycle through {listed(cycle)}", chain[name].parent.span)
        parent = None if name in chain else self.parent(next(reversed(chain.values())).parent)
        for name in reversed(chain):
            parent = self.classes[name] = self._link(chain[name], parent)
            self.declared.append(parent)
        for child in list(chain.values())[:-1]:
            self.resolve(child.parent)  # Only to record the use of a parent that is declared later.

    def _link(self, declaration: ClassDeclaration[M], parent: ClassInfo[M] | None) -> ClassInfo[M]:
        own = self.distinct("the field", declaration.fields)
        name = declaration.name
        linked = ClassInfo(name.text, parent or self.classes[ROOT], tuple(own), name.span)
        linked.field_spans = [field.span for field in own.values()]
        linked.has_unknown_fields = parent is None or parent.has_unknown_fields
        for field in own.values():
            if parent and (first := parent.layout.find(field.text)):
                message = f"the field {quoted(field.text)} is declared twice"
                hint = f"{quoted(name.text)} inherits it from {quoted(first.owner.name)}"
                declared_at = first.owner.field_spans[first.position]
                related = [Related("the first is here", declared_at)] * (declared_at is not NOWHERE)
                self.diagnostics.append(
                    Diagnostic(message, field.span, hint, code="declared-twice", related=related)
                )
        return linked

    def add_methods(self, owner: ClassInfo[M], methods: Sequence[M]) -> None:
        for method in methods:
            if accepted := self.resolve(method.accepts):
                first = owner.methods.setdefault(accepted, method)
                if first is not method:
                    self.declared_twice("a method for", method.accepts, first.accepts.span)

    def parent(self, name: Name) -> ClassInfo[M] | None:
        return self.resolve(name)

    def resolve(self, name: Name) -> ClassInfo[M] | None:
        found = self.classes.get(name.text)
        if found:
            if found not in self._declarations:
                self._declarations[found] = Declaration("class", found.name, found.span)
            self.uses.append(Use(name.span, self._declarations[found]))
        elif not self.gaps.may_hold(name.text):
            hint = self.suggest(name.text, self.classes)
            self.report(f"unknown class {quoted(name.text)}", name.span, hint, code="unknown-class")
        return found


def fields_hint(cls: ClassInfo[M]) -> str:
    if not (count := len(cls.layout)):
        return "it has no fields"
    fields = listed([quoted(field) for field in islice(cls.layout, MOST_LISTED)], total=count)
    return (
        f"its fields, {'own ones first' if count > len(cls.own_fields) else 'in order'}: {fields}"
    )


VisiCalcClass = ClassInfo[Method[Expr]]


@dataclass(frozen=True, slots=True)
class CheckedProgram:
    """A well-typed program, which a back end can run. It cannot get stuck (Theorem 3.10)."""

    syntax: Program
    classes: ClassTable[Method[Expr]]
    """The root, then every declared class, parents before children."""


class Examined(NamedTuple):
    """As much of a program as could be checked, with all that is wrong with it."""

    program: CheckedProgram
    diagnostics: list[Diagnostic]
    uses: list[Use]

    def unless_wrong(self) -> CheckedProgram:
        raise_errors(self.diagnostics)
        return self.program


class VisiCalcChecker(Checker[Expr, Method[Expr]]):
    def expression(self, expr: Expr) -> None:
        self.core(expr)


def check(program: Program) -> CheckedProgram:
    """Rule 20. Raises `StaticError` with every error in the program."""
    return _examine(program).unless_wrong()


def examine_source(source: Source) -> Examined:
    """Parses and checks a text, and goes on after any error."""
    from visicalc.parser import parse_partly  # Checking generated syntax need not load lark.

    return _examine(*parse_partly(source))


def _examine(
    program: Program, syntax_errors: Sequence[Diagnostic] = (), gaps: Gaps = NO_GAPS
) -> Examined:
    checker = VisiCalcChecker({ROOT: root_class(Method(Name(ROOT), Acceptor()))}, gaps)
    with deep_syntax(program.span):
        for declared, methods in checker.declare(program.classes):
            checker.check_methods(declared, methods)
        checker.expression(program.main)
    diagnostics = in_text_order([*syntax_errors, *checker.diagnostics])
    return Examined(CheckedProgram(program, checker.classes), diagnostics, checker.uses)
