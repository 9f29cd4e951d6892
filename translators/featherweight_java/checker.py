"""Featherweight Java's typing rules: 27 and 33-39, and T-UCast, T-DCast and T-SCast for casts.

As for VisiCalc, we also check what the rules take for granted: every class that is named exists,
inheritance has no cycle, and nothing is declared twice. One run reports all errors. An ill-typed
expression has the type None, which is accepted anywhere, so that it causes no further error.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import TypeAlias

from translators.featherweight_java.classes import Class, ClassTable
from translators.featherweight_java.parser import parse_partly
from translators.featherweight_java.portability import javac_warnings
from translators.featherweight_java.printer import (
    print_constructor,
    print_signature,
    print_statement,
    print_typed,
)
from translators.featherweight_java.syntax import (
    OBJECT,
    THIS,
    Cast,
    ClassDeclaration,
    Constructor,
    Expr,
    FieldAccess,
    Method,
    MethodCall,
    Program,
    Typed,
    constructor_for,
)
from visicalc.diagnostics import Diagnostic
from visicalc.diagnostics.collector import Collector, in_text_order, raise_errors
from visicalc.diagnostics.wording import clip, counted, listed, quoted
from visicalc.limits import deep_syntax
from visicalc.source import Source, Span
from visicalc.source.names import NO_GAPS, Gaps
from visicalc.syntax import Creation, Name, Variable

Environment: TypeAlias = Mapping[str, Class | None]
"""The paper's Z: the type of each variable."""

_LONGEST_HINT = 300


@dataclass(frozen=True, slots=True)
class CheckedProgram:
    syntax: Program
    table: ClassTable
    type: Class | None
    """The type of the main expression, if there is one."""
    warnings: Sequence[Diagnostic] = ()


def check(program: Program) -> CheckedProgram:
    """Rule 39. Raises `StaticError` with every error in the program."""
    return _checked(*_examine(program))


def check_source(source: Source) -> CheckedProgram:
    """Parses and checks a text. Raises `StaticError` with its syntax and type errors together."""
    return _checked(*_examine(*parse_partly(source)))


def diagnose(source: Source) -> list[Diagnostic]:
    """What `peripaton check` reports: errors, stupid casts, and whatever javac would refuse."""
    program, diagnostics = _examine(*parse_partly(source))
    return in_text_order([*diagnostics, *javac_warnings(program.syntax)])


def _examine(
    program: Program, syntax_errors: Sequence[Diagnostic] = (), gaps: Gaps = NO_GAPS
) -> tuple[CheckedProgram, list[Diagnostic]]:
    checker = Checker(program.classes, gaps)
    with deep_syntax(program.span):
        for declaration in program.classes:
            checker.class_declaration(declaration)
        main_type = checker.expression(program.main, {}) if program.main else None
    diagnostics = in_text_order([*syntax_errors, *checker.diagnostics])
    return CheckedProgram(program, checker.table, main_type), diagnostics


def _checked(program: CheckedProgram, diagnostics: Sequence[Diagnostic]) -> CheckedProgram:
    raise_errors(diagnostics)
    return replace(program, warnings=diagnostics)


class Checker(Collector):
    def __init__(self, declarations: Sequence[ClassDeclaration], gaps: Gaps = NO_GAPS) -> None:
        super().__init__()
        self.gaps = gaps
        self.distinct("the class", [each.name for each in declarations])
        self.declarations: dict[str, ClassDeclaration] = {}
        for declaration in declarations:
            if declaration.name.text == OBJECT:
                self.report("the class `Object` is predefined", declaration.name.span)
            else:
                self.declarations.setdefault(declaration.name.text, declaration)
        self.table = ClassTable(self.declarations.values())
        self.classes = self.table.classes
        self.find_cycles()

    # Classes

    def find_cycles(self) -> None:
        waiting = {name: d for name, d in self.declarations.items() if name not in self.classes}
        for name in list(waiting):
            chain = []
            while name in waiting:
                chain.append(name)
                name = waiting.pop(name).parent.text
            if name in chain:
                cycle = listed([quoted(each) for each in chain[chain.index(name) :]])
                span = self.declarations[name].parent.span
                self.report(f"inheritance cycle through {cycle}", span)

    def class_declaration(self, declaration: ClassDeclaration) -> None:
        """Rule 38."""
        parent = self.resolve(declaration.parent)
        is_in_table = self.declarations.get(declaration.name.text) is declaration
        cls = self.classes.get(declaration.name.text) if is_in_table else None
        self.distinct("the field", [field.name for field in declaration.fields])
        self.distinct("the method", [method.name for method in declaration.methods])
        for field in declaration.fields:
            self.resolve(field.type)
            if parent and field.name.text in parent.positions:
                first = parent.fields[parent.positions[field.name.text]]
                self.declared_twice("the field", field.name, first.name.span)
        if parent:
            expected = constructor_for(declaration.name, parent.fields, declaration.fields)
            self.constructors(declaration, expected)
        for method in declaration.methods:
            self.method(method, cls)
            if parent:
                self.override(method, parent)

    def constructors(self, declaration: ClassDeclaration, expected: Constructor) -> None:
        for extra in declaration.constructors[1:]:
            first = declaration.constructors[0].name
            self.declared_twice("the constructor", extra.name, first.span)
        if declaration.constructors:
            fault = _difference(declaration.constructors[0], expected)
        else:
            fault = f"{quoted(declaration.name.text)} has no constructor", declaration.name.span
        if fault:
            self.report(*fault, f"write `{clip(print_constructor(expected), _LONGEST_HINT)}`")

    def method(self, method: Method, owner: Class | None) -> None:
        """Rule 37."""
        self.distinct("the parameter", [parameter.name for parameter in method.parameters])
        variables = {each.name.text: self.resolve(each.type) for each in method.parameters}
        found = self.expression(method.body, {THIS: owner, **variables})
        role = f"the result of {quoted(method.name.text)}"
        self.require_subtype(found, self.resolve(method.result), role, method.body.span)

    def override(self, method: Method, parent: Class) -> None:
        """Rule 27."""
        inherited = self.table.method(parent, method.name.text)
        if inherited and _method_type(inherited) != _method_type(method):
            message = f"{quoted(method.name.text)} overrides a method of another type"
            signature = clip(print_signature(inherited), _LONGEST_HINT)
            hint = f"it inherits `{signature}`; the result and parameters must keep their classes"
            self.report(message, method.name.span, hint)

    # Expressions

    def expression(self, expr: Expr, variables: Environment) -> Class | None:
        match expr:
            case Variable(name):  # Rule 33
                if name not in variables:
                    self.unbound(expr, variables)
                return variables.get(name)
            case FieldAccess(receiver, field):  # Rule 34
                cls = self.expression(receiver, variables)
                if cls and field.text in cls.positions:
                    return self.classes.get(cls.fields[cls.positions[field.text]].type.text)
                self.no_member(cls, "field", field)
                return None
            case Creation(name, _):  # Rule 35
                cls = self.resolve(name)
                self.arguments(expr, name, cls.fields if cls else None, variables)
                return cls
            case MethodCall(receiver, name, _):  # Rule 36
                cls = self.expression(receiver, variables)
                method = self.table.method(cls, name.text) if cls else None
                if method is None:
                    self.no_member(cls, "method", name)
                self.arguments(expr, name, method.parameters if method else None, variables)
                return self.classes.get(method.result.text) if method else None
            case Cast(target, operand):
                cls = self.resolve(target)
                self.cast(expr, self.expression(operand, variables), cls)
                return cls

    def cast(self, cast: Cast[Expr], found: Class | None, target: Class | None) -> None:
        """T-UCast and T-DCast ask nothing more of related classes. T-SCast warns of the others.

        Java refuses such a "stupid cast". FJ must give it a type, or reduction would not preserve
        types: the two good casts of `(A) (Object) new B()` reduce to `(A) new B()`.
        """
        if found and target and not (found.is_subtype_of(target) or target.is_subtype_of(found)):
            classes = f"{quoted(found.name)} and {quoted(target.name)}"
            message = f"this cast can never succeed, since {classes} are unrelated"
            hint = "neither is a subclass of the other; Java refuses such a cast"
            self.diagnostics.append(
                Diagnostic(message, cast.operator, hint, severity="warning", code="stupid-cast")
            )

    def arguments(
        self,
        call: Creation[Expr] | MethodCall[Expr],
        callee: Name,
        parameters: Sequence[Typed] | None,
        variables: Environment,
    ) -> None:
        types = [self.expression(argument, variables) for argument in call.arguments]
        if parameters is None:
            return
        if len(types) != len(parameters):
            wanted = counted(len(parameters), "argument")
            message = f"{quoted(callee.text)} takes {wanted}, but is given {len(types)}"
            hint = f"in order: {listed([quoted(print_typed(each)) for each in parameters])}"
            self.report(message, callee.span, hint if parameters else None)
            return
        for argument, found, parameter in zip(call.arguments, types, parameters, strict=True):
            role = f"the argument {quoted(parameter.name.text)} of {quoted(callee.text)}"
            self.require_subtype(found, self.classes.get(parameter.type.text), role, argument.span)

    def require_subtype(
        self, found: Class | None, wanted: Class | None, role: str, span: Span
    ) -> None:
        if found and wanted and not found.is_subtype_of(wanted):
            message = f"{role} must have type {quoted(wanted.name)}, but has {quoted(found.name)}"
            hint = f"if you know that it will be one, cast it: {quoted(f'({wanted.name}) ...')}"
            self.report(message, span, hint if wanted.is_subtype_of(found) else None)

    # Names

    def unbound(self, variable: Variable, variables: Environment) -> None:
        name, owner = variable.name, variables.get(THIS)
        if self.gaps.may_hold(name):
            return
        if name == THIS:
            self.report("`this` is outside any method", variable.span)
            return
        if owner and name in owner.positions:
            hint: str | None = f"it is a field; write {quoted(f'this.{name}')}"
        elif name in self.classes:
            hint = f"it is a class; make a value with {quoted(f'new {name}(...)')}"
        else:
            hint = self.suggest(name, variables)
        self.report(f"unbound name {quoted(name)}", variable.span, hint)

    def no_member(self, cls: Class | None, kind: str, name: Name) -> None:
        if cls is None or self.gaps.may_hold(name.text):
            return
        hint: str | None = None
        if kind == "field" and self.table.method(cls, name.text):
            hint = f"it is a method; call it with {quoted(f'.{name.text}(...)')}"
        elif kind == "method" and name.text in cls.positions:
            hint = "it is a field; leave out the parentheses"
        elif cls.parent is None:
            hint = "only the declared type counts; if you know the class, cast to it first"
        else:
            known = cls.positions if kind == "field" else self.table.method_names(cls)
            hint = self.suggest(name.text, known)
        self.report(f"{quoted(cls.name)} has no {kind} {quoted(name.text)}", name.span, hint)

    def resolve(self, name: Name) -> Class | None:
        """The class. None if it is unknown, or its chain of parents does not reach `Object`."""
        is_known = name.text in self.classes or name.text in self.declarations
        if not (is_known or self.gaps.may_hold(name.text)):
            hint = self.suggest(name.text, self.classes)
            self.report(f"unknown class {quoted(name.text)}", name.span, hint)
        return self.classes.get(name.text)


def _method_type(method: Method) -> tuple[list[Name], Name]:
    return [parameter.type for parameter in method.parameters], method.result


def _difference(given: Constructor, expected: Constructor) -> tuple[str, Span] | None:
    """Where a constructor first departs from the one form that rule 38 allows."""
    if given.name != expected.name:
        name, owner = quoted(given.name.text), quoted(expected.name.text)
        return f"{name} is neither the constructor of {owner} nor a method with a type", given.span
    for parameter, field in zip_longest(given.parameters, expected.parameters):
        if parameter != field:
            message = "a constructor's parameters must be its class's fields, inherited ones first"
            return message, (parameter or given).span
    for statement, wanted in zip_longest(given.statements, expected.statements):
        if wanted is None:
            return "this statement has no place in the constructor", statement.span
        if statement is None:
            return f"the constructor lacks {quoted(print_statement(wanted))}", given.span
        if statement != wanted:
            return f"expected {quoted(print_statement(wanted))} here", statement.span
    return None
