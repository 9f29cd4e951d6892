"""Peripaton's checker: VisiCalc's, with cases for the new nodes.

A name resolves to the nearest of: local, extra, field, own definition, import, built-in.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from peripaton.frontend.modules import (
    PRIMITIVE,
    SEALED,
    AnonymousClass,
    CheckedModule,
    Class,
    Constant,
    Scope,
)
from peripaton.frontend.scopes import Locals, imported_scope
from peripaton.frontend.syntax import (
    AnonymousVisitor,
    Binary,
    Binding,
    Expr,
    ExtraInvocation,
    Function,
    Gensym,
    If,
    Let,
    ListLiteral,
    Literal,
    Logical,
    Method,
    Negative,
    Not,
    Program,
    Select,
    This,
)
from peripaton.stdlib_files import module_offering
from visicalc.checker import Checker
from visicalc.diagnostics import StaticError
from visicalc.diagnostics.wording import listed, quoted
from visicalc.limits import deep_syntax
from visicalc.source import Span
from visicalc.syntax import ROOT, Acceptor, Creation, Name, Variable


class Undeclared(StaticError):
    """Nothing is wrong with a module but that it uses names that nothing declares."""

    classes: set[str]
    constants: set[str]
    read_at_once: set[str]
    """Those of `constants` that are used outside any method."""


_FOREIGN_NAMES = {"True": "true", "False": "false", "self": "this"}


class PeripatonChecker(Checker[Expr, Method]):
    def __init__(self, module: CheckedModule, earlier: Mapping[str, Constant]) -> None:
        """An `earlier` constant stands in for the module's own of that name until that is set."""
        super().__init__(module.scope.classes)
        module.scope.classes = self.classes
        self._module = module
        self._scope = module.scope
        self._locals = Locals()
        self._being_bound: list[str] = []
        names = [definition.name.text for definition in module.syntax.definitions]
        self._stand_ins = {name: earlier[name] for name in names if name in earlier}
        self._unknown_classes: list[str] = []
        self._unbound: list[tuple[str, bool]] = []
        """Each use of an unbound name, and whether it is in a method."""

    def check_module(self) -> None:
        module, definitions = self._module, self._module.syntax.definitions
        classes = self.declare(module.syntax.classes)
        module.classes = self.declared
        self.distinct("the constant", [definition.name for definition in definitions])
        module.constants = [Constant(each.name.text, each.name.span) for each in definitions]
        for constant in module.constants:
            self._scope.constants[constant.name] = constant
            self._scope.aliases.discard(constant.name)
        for declared, methods in classes:
            self.check_methods(declared, methods)
        for constant, definition in zip(module.constants, definitions, strict=True):
            self.expression(definition.value)
            constant.cls = self._evident_class(definition.value)
            self._stand_ins.pop(constant.name, None)
        if module.syntax.main:
            self.expression(module.syntax.main)

    def expression(self, expr: Expr) -> None:
        match expr:
            case Variable():  # The commonest first.
                self.variable(expr)
            case Literal() | Gensym():
                pass
            case This():
                self._method_name("this", expr.span)
            case Select():
                self._select(expr)
            case ExtraInvocation(visitor, acceptor, extras):
                self._each((visitor, acceptor, *extras))
            case Binary(_, left, right) | Logical(_, left, right):
                self.expression(left)
                self.expression(right)
            case Not(operand) | Negative(operand):
                self.expression(operand)
            case If(condition, consequent, alternative):
                self._each((condition, consequent, alternative))
            case ListLiteral(items):
                self._each(items)
            case Let(bindings, body):
                self._let(bindings, body)
            case AnonymousVisitor(methods):
                self._anonymous(expr, methods)
            case Function(parameter, extras, body):
                self._anonymous(expr, [Method(Name(ROOT), body, parameter, extras, span=expr.span)])
            case _:
                self.core(expr)

    def method(self, method: Method) -> None:
        parameters = [method.alias, *method.extras] if method.alias else method.extras
        self.distinct("the parameter", [name for name in parameters if name.text != "_"])
        names = [parameter.text for parameter in parameters]
        if not (self._locals.enclosing and self._locals.enclosing[-1].is_fn):
            names += ["this", "acceptor"]
        self._locals.bind(names)
        super().method(method)
        self._locals.unbind(names)

    def variable(self, variable: Variable) -> None:
        name = variable.name
        if self._is_local_or_field(name):
            self._locals.use(name)
        elif not self._constant(variable, name):
            if name in self._scope.aliases:
                message = f"{quoted(name)} is a module, not a value"
                self.report(message, variable.span, f"name something in it: `{name}.name`")
            else:
                self.unbound(
                    variable, chain(self._locals, self.current_fields, self._scope.constants)
                )

    def unbound(self, variable: Variable, known: Iterable[str]) -> None:
        if self.current not in self._orphans:
            self._unbound.append((variable.name, self._in_method()))
        super().unbound(variable, known)

    def acceptor(self, acceptor: Acceptor) -> None:
        self._method_name("acceptor", acceptor.span)

    def creation(self, creation: Creation[Expr]) -> None:
        name = creation.class_name
        if self.classes.get(name.text) in SEALED:
            self.report(f"the built-in {quoted(name.text)} cannot be built with `new`", name.span)
        else:
            super().creation(creation)

    def parent(self, name: Name) -> Class | None:
        parent = super().parent(name)
        if parent in SEALED:
            self.report(f"the built-in {quoted(name.text)} cannot be extended", name.span)
        return parent

    def resolve(self, name: Name) -> Class | None:
        if name.text not in self.classes and name.text in self._scope.rival_classes:
            self._ambiguous(name.text, name.span, self._scope.rival_classes[name.text])
            return None
        if found := super().resolve(name):
            self._module.classes_named[name.text] = found
        else:
            self._unknown_classes.append(name.text)
        return found

    def finish(self) -> None:
        try:
            super().finish()
        except StaticError as error:
            if len(error.diagnostics) > len(self._unknown_classes) + len(self._unbound):
                raise
            undeclared = Undeclared(*error.diagnostics)
            undeclared.classes = set(self._unknown_classes)
            undeclared.constants = {name for name, _ in self._unbound}
            undeclared.read_at_once = {name for name, in_method in self._unbound if not in_method}
            raise undeclared from None

    def suggestion(self, name: str, known: Iterable[str]) -> str | None:
        known = list(known)
        if qualified := [each for each in known if each.endswith(f".{name}")]:
            return f"did you mean {quoted(qualified[0])}?"
        if name in _FOREIGN_NAMES:
            return f"did you mean {quoted(_FOREIGN_NAMES[name])}?"
        if name in self._being_bound:
            return "a `let` binding cannot see itself; to recur, use `def` or a visitor's `this`"
        offering, imports = module_offering(name), self._module.syntax.imports
        if unnamed := [i.module.text for i in imports if i.module.text.split(".")[-1] == name]:
            return f"use the module's names as they are, or `import {unnamed[0]} as {name}`"
        imported = {each.module.text for each in imports}
        if offering and offering not in imported:
            return f"`import {offering}` provides it"
        return super().suggestion(name, known)

    def _each(self, exprs: Sequence[Expr]) -> None:
        for expr in exprs:
            self.expression(expr)

    def _let(self, bindings: Sequence[Binding], body: Expr) -> None:
        for binding in bindings:
            self._being_bound.append(binding.name.text)
            self.expression(binding.value)
            self._being_bound.pop()
            self._locals.bind([binding.name.text])
        self.expression(body)
        self._locals.unbind([binding.name.text for binding in bindings])

    def _anonymous(self, literal: AnonymousVisitor | Function, methods: Sequence[Method]) -> None:
        cls = self._module.literals[id(literal)] = AnonymousClass(literal)
        self.add_methods(cls, methods)
        self._locals.enclosing.append(cls)
        for method in methods:
            self.method(method)
        self._locals.enclosing.pop()

    def _select(self, select: Select) -> None:
        alias = select.target.name if isinstance(select.target, Variable) else ""
        if alias not in self._scope.aliases or self._is_local_or_field(alias):
            self.expression(select.target)
        elif not self._constant(select, name := f"{alias}.{select.field.text}"):
            self.unbound(Variable(name, span=select.span), self._scope.constants)

    def _method_name(self, keyword: str, span: Span) -> None:
        if keyword in self._locals:
            self._locals.use(keyword)
        else:
            hint = "inside `fn` it keeps its outer meaning" if self._locals.enclosing else None
            self.report(f"`{keyword}` is outside any method", span, hint)

    def _in_method(self) -> bool:
        return self.current is not None or bool(self._locals.enclosing)

    def _is_local_or_field(self, name: str) -> bool:
        return name in self._locals or name in self.current_fields

    def _constant(self, use: Expr, name: str) -> bool:
        """Resolves a use of a constant. False when no constant has that name."""
        if name in self._stand_ins and not self._in_method():
            self._module.references[id(use)] = self._stand_ins[name]
        elif name in self._scope.constants:
            self._module.references[id(use)] = self._scope.constants[name]
        elif name in self._scope.rival_constants:
            self._ambiguous(name, use.span, self._scope.rival_constants[name])
        else:
            return False
        return True

    def _ambiguous(self, name: str, span: Span, origins: Sequence[str]) -> None:
        message = f"{quoted(name)} is ambiguous: {listed([quoted(o) for o in origins])} offer it"
        self.report(message, span, f"tell them apart with `import {origins[-1]} as name`")

    def _evident_class(self, expr: Expr) -> Class | None:
        if isinstance(expr, Creation):
            return self.classes.get(expr.class_name.text)
        if (original := self._module.constant_at(expr)) and original.cls is PRIMITIVE:
            return PRIMITIVE
        return self._module.literals.get(id(expr))


def check(
    syntax: Program, imported: Sequence[CheckedModule], outer: Scope | None = None
) -> CheckedModule:
    """Checks a module, given one module for each of its imports.

    It also sees `outer`, as an entry at the REPL does; there `def x = x + 1` reads the earlier
    `x`. The caller must add to its `imports` the modules of what it uses from there.
    """
    pairs = list(zip(syntax.imports, imported, strict=True))
    module = CheckedModule(syntax, list(imported), imported_scope(pairs, outer))
    checker = PeripatonChecker(module, outer.constants if outer else {})
    with deep_syntax(syntax.span):
        checker.check_module()
    checker.finish()
    return module
