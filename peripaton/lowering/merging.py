"""Joins a checked module and all that it imports into one program.

Lowering changes how values are invoked and how their fields are read. Values pass between modules,
so all the modules must be lowered together. Only `primitives` remains an import.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from peripaton.frontend import modules
from peripaton.frontend.imports import with_dependencies
from peripaton.frontend.modules import BUILT_IN, PRIMITIVES, VISITOR, CheckedModule, Constant
from peripaton.frontend.syntax import (
    AnonymousVisitor,
    Binding,
    Expr,
    Function,
    Let,
    Method,
    PatternLet,
    This,
)
from peripaton.frontend.walk import parts, with_parts
from peripaton.lowering import patterns, trees
from peripaton.lowering.program import Class, Kind, Program, this_of
from visicalc.syntax import ROOT, Acceptor, Creation, Name, Variable


def link(main: CheckedModule) -> Program:
    program = Program(main.syntax.span)
    linker = _Linker(program)
    for module in with_dependencies(main):
        if module is not PRIMITIVES:
            linker.add(module)
    program.main = main.syntax.main and linker.expression(main.syntax.main)
    program.wanted.update(linker.classes[cls].name for cls in main.classes)
    program.wanted.update(linker.constants[constant] for constant in main.constants)
    return program


class _Linker:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._module = PRIMITIVES
        self._scope: dict[str, list[str]] = defaultdict(list)
        """For each spelling, the variables in scope, innermost last."""
        self.constants: dict[Constant, str] = {
            each: program.primitive(each.name).name for each in PRIMITIVES.constants
        }
        self.classes: dict[modules.Class | None, Class] = {VISITOR: program.classes[ROOT]}
        for cls in BUILT_IN:
            if cls is not VISITOR:
                program.built_in[cls.name] = self._declare(cls, Kind.BUILT_IN).name

    def add(self, module: CheckedModule) -> None:
        program, self._module = self._program, module
        declared = [self._declare(cls, Kind.DECLARED) for cls in module.classes]
        places = [cls.place for cls in declared]
        for each, place in zip(sorted(declared, key=lambda c: c.span.start), places, strict=True):
            each.place = place[:1]
        self.constants.update((each, program.fresh(each.name)) for each in module.constants)
        for cls in module.classes:
            methods = [self._method(method, self.classes[cls]) for method in cls.methods.values()]
            self.classes[cls].methods = {method.accepts.text: method for method in methods}
        for constant, definition in zip(module.constants, module.syntax.definitions, strict=True):
            program.constants[self.constants[constant]] = self.expression(definition.value)

    def expression(self, expr: Expr) -> Expr:
        if constant := self._module.constant_at(expr):
            return Variable(self.constants[constant], span=expr.span)
        match expr:
            case Variable(name):
                bound = self._scope[name]
                return Variable(bound[-1], span=expr.span) if bound else expr
            case Acceptor():
                return Variable(self._scope["acceptor"][-1], span=expr.span)
            case This():
                return Variable(self._scope["this"][-1], span=expr.span)
            case Creation(name, arguments):
                linked = tuple([self.expression(argument) for argument in arguments])
                return Creation(Name(self._class_named(name).name), linked, span=expr.span)
            case Let():
                return self._let(expr)
            case PatternLet():
                return self._pattern_let(expr)
            case AnonymousVisitor(methods):
                own = tuple([self._method(method, None) for method in methods])
                return AnonymousVisitor(own, span=expr.span)
            case Function(parameter, extras, body):
                first, *rest = self._bind([parameter, *extras])
                body = self.expression(body)
                self._unbind([parameter, *extras])
                return Function(first, tuple(rest), body, span=expr.span)
            case _:
                return with_parts(expr, [self.expression(part) for part in parts(expr)])

    def _let(self, expr: Let) -> Let:
        bindings = []
        for binding in expr.bindings:
            value = self.expression(binding.value)
            [name] = self._bind([binding.name])
            if isinstance(value, Creation):
                self._program.known_classes[name.text] = self._program.classes[
                    value.class_name.text
                ]
            bindings.append(Binding(name, value))
        body = self.expression(expr.body)
        self._unbind([binding.name for binding in expr.bindings])
        return Let(tuple(bindings), body, span=expr.span)

    def _pattern_let(self, expr: PatternLet) -> Expr:
        program, pattern, value = self._program, expr.pattern, self.expression(expr.value)
        names = [name.text for name in self._bind(pattern.names)]
        if pattern.class_name is None:
            bindings = patterns.list_bindings(program, names, value)
        else:
            cls = self._class_named(pattern.class_name)
            fitting = value if expr.in_method_head else patterns.checked(program, cls, value)
            bindings = patterns.class_bindings(program, cls, names, fitting)
        body = self.expression(expr.body)
        self._unbind(pattern.names)
        return trees.let(bindings, body)

    def _method(self, method: Method, owner: Class | None) -> Method:
        accepted = self._class_named(method.accepts)
        parameters = [method.alias or Name("acceptor"), *method.extras]
        alias, *extras = self._bind(parameters)
        head = Method(Name(accepted.name), method.body, alias)
        self._scope["acceptor"].append(alias.text)
        self._scope["this"].append(this_of(head))
        self._program.known_classes[alias.text] = accepted
        if owner:
            self._program.known_classes[this_of(head)] = owner
        body = self.expression(method.body)
        self._unbind([Name("acceptor"), Name("this"), *parameters])
        return Method(head.accepts, body, alias, tuple(extras), span=method.span)

    def _declare(self, cls: modules.Class, kind: Kind) -> Class:
        linked = self._program.add_class(cls.name, cls.own_fields, self.classes[cls.parent], kind)
        linked.span = cls.span
        self.classes[cls] = linked
        return linked

    def _class_named(self, name: Name) -> Class:
        return self.classes[self._module.scope.classes[name.text]]

    def _bind(self, names: Sequence[Name]) -> list[Name]:
        bound = [Name(self._program.fresh(name.text)) for name in names]
        for name, unique in zip(names, bound, strict=True):
            self._scope[name.text].append(unique.text)
        return bound

    def _unbind(self, names: Iterable[Name]) -> None:
        for name in names:
            self._scope[name.text].pop()
