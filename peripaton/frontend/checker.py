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
from peripaton.frontend.scopes import Locals, gaps_seen, imported_scope
from peripaton.frontend.syntax import (
    AnonymousVisitor,
    Binary,
    Binding,
    Expr,
    ExtraInvocation,
    Function,
    Gensym,
    If,
    Import,
    Let,
    ListLiteral,
    Literal,
    Logical,
    Method,
    Negative,
    Not,
    PatternLet,
    Program,
    Select,
    This,
)
from peripaton.stdlib_files import module_offering
from visicalc.checker import Checker, fields_hint
from visicalc.diagnostics.collector import in_text_order, raise_errors
from visicalc.diagnostics.wording import counted, listed, quoted
from visicalc.lalr.driver import Parsed
from visicalc.limits import deep_syntax
from visicalc.source import Span
from visicalc.source.names import Declaration, Use
from visicalc.syntax import ROOT, Acceptor, Creation, Name, Variable

_FOREIGN_NAMES = {"True": "true", "False": "false", "self": "this"}


class PeripatonChecker(Checker[Expr, Method]):
    def __init__(self, module: CheckedModule, earlier: Mapping[str, Constant]) -> None:
        """`earlier` has the REPL's constants, so that `def x = x + 1` can read the earlier `x`."""
        imports = list(zip(module.syntax.imports, module.imports, strict=True))
        super().__init__(module.scope.classes, gaps_seen(module.gaps, imports))
        for name in module.gaps.declared - {ROOT}:
            self.classes.pop(name, None)
        module.scope.classes, module.uses = self.classes, self.uses
        self._module = module
        self._scope = module.scope
        self._locals = Locals()
        self._being_bound: list[str] = []
        names = [definition.name.text for definition in module.syntax.definitions]
        self._stand_ins = {name: earlier[name] for name in names if name in earlier}
        self._aliases: dict[str, Declaration] = {}
        for declaration, imported in imports:
            self._record_import(declaration, imported)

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
            if literal := module.literals.get(id(definition.value)):
                literal.held_by = constant.name
            self._stand_ins.pop(constant.name, None)
        if module.syntax.main:
            self.expression(module.syntax.main)

    def expression(self, expr: Expr) -> None:
        match expr:
            case Variable():  # The most frequent cases come first, for speed.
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
            case PatternLet():
                self._pattern_let(expr)
            case AnonymousVisitor(methods):
                self._anonymous(expr, methods)
            case Function(parameter, extras, body):
                self._anonymous(expr, [Method(Name(ROOT), body, parameter, extras, span=expr.span)])
            case _:
                self.core(expr)

    def method(self, method: Method) -> None:
        parameters = [method.alias, *method.extras] if method.alias else method.extras
        in_pattern = method.head_pattern.pattern.names if method.head_pattern else ()
        self._distinct_names("the parameter", [*in_pattern, *parameters])
        bound = [Declaration("parameter", each.text, each.span) for each in parameters]
        if not (self._locals.enclosing and self._locals.enclosing[-1].is_fn):
            bound += [Declaration("parameter", word, method.span) for word in ("this", "acceptor")]
        self._locals.bind(bound)
        super().method(method)
        self._locals.unbind([each.name for each in bound])

    def variable(self, variable: Variable) -> None:
        name = variable.name
        if name in self._locals:
            self._use_local(name, variable.span)
        elif name in self.current_fields:
            self._locals.capture(name)
            self.use_field(variable)
        elif self._constant(variable, name):
            pass
        elif name in self._scope.aliases and name not in self._module.gaps.declared:
            message = f"{quoted(name)} is a module, not a value"
            self.report(message, variable.span, f"name something in it: `{name}.name`")
        else:
            self.unbound(variable, chain(self._locals, self.current_fields, self._scope.constants))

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
        self._use_alias(name.text, name.span)
        if found := super().resolve(name):
            self._module.classes_named[name.text] = found
        return found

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
            self._locals.bind([Declaration("local", binding.name.text, binding.name.span)])
        self.expression(body)
        self._locals.unbind([binding.name.text for binding in bindings])

    def _pattern_let(self, let: PatternLet) -> None:
        pattern, names = let.pattern, [name.text for name in let.pattern.names]
        self._being_bound += names
        self.expression(let.value)
        del self._being_bound[len(self._being_bound) - len(names) :]
        # A pattern in a method's head has had its names and class checked with the method.
        if not let.in_method_head:
            self._distinct_names("the name", pattern.names)
        if name := pattern.class_name:
            cls = self.classes.get(name.text) if let.in_method_head else self.resolve(name)
            if cls and not cls.has_unknown_fields and len(names) != len(cls.layout):
                has = f"{quoted(cls.name)} has {counted(len(cls.layout), 'field')}"
                message = f"{has}, but the pattern names {len(names)}"
                self.report(message, pattern.span, fields_hint(cls), code="wrong-count")
        self._locals.bind([Declaration("local", each.text, each.span) for each in pattern.names])
        self.expression(let.body)
        self._locals.unbind(names)

    def _distinct_names(self, what: str, names: Iterable[Name]) -> None:
        self.distinct(what, [name for name in names if name.text != "_"])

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
            return
        self._use_alias(name := f"{alias}.{select.field.text}", select.target.span)
        if not self._constant(select, name):
            self.unbound(Variable(name, span=select.span), self._scope.constants)

    def _method_name(self, keyword: str, span: Span) -> None:
        if keyword in self._locals:
            self._use_local(keyword, span)
        else:
            hint = "inside `fn` it keeps its outer meaning" if self._locals.enclosing else None
            self.report(f"`{keyword}` is outside any method", span, hint)

    def _use_local(self, name: str, span: Span) -> None:
        self._locals.capture(name)
        self.uses.append(Use(span, self._locals[name]))

    def _record_import(self, declaration: Import, imported: CheckedModule) -> None:
        name, alias = declaration.module, declaration.alias
        whole_file = Span(imported.source, 0, 0)
        self.uses.append(Use(name.span, Declaration("module", name.text, whole_file)))
        if alias:
            self._aliases[alias.text] = Declaration("module", alias.text, alias.span)

    def _use_alias(self, name: str, span: Span) -> None:
        """Records the `q` of a name `q.x` that starts at `span`."""
        alias, dot, _ = name.partition(".")
        if dot and alias in self._aliases:
            self.uses.append(Use(span._replace(end=span.start + len(alias)), self._aliases[alias]))

    def _in_method(self) -> bool:
        return self.current is not None or bool(self._locals.enclosing)

    def _is_local_or_field(self, name: str) -> bool:
        return name in self._locals or name in self.current_fields

    def _constant(self, use: Expr, name: str) -> bool:
        """Resolves a use of a constant. False when no constant has that name."""
        if name in self._stand_ins and not self._in_method():
            constant = self._stand_ins[name]
        elif name in self._scope.constants:
            constant = self._scope.constants[name]
        elif name in self._scope.rival_constants:
            self._ambiguous(name, use.span, self._scope.rival_constants[name])
            return True
        else:
            return False
        self._module.references[id(use)] = constant
        self.uses.append(Use(use.span, Declaration("constant", constant.name, constant.span)))
        return True

    def _ambiguous(self, name: str, span: Span, origins: Sequence[str]) -> None:
        if name in self._module.gaps.declared:
            return
        message = f"{quoted(name)} is ambiguous: {listed([quoted(o) for o in origins])} offer it"
        self.report(
            message,
            span,
            f"tell them apart with `import {origins[-1]} as name`",
            code="ambiguous-name",
        )

    def _evident_class(self, expr: Expr) -> Class | None:
        if isinstance(expr, Creation):
            return self.classes.get(expr.class_name.text)
        if (original := self._module.constant_at(expr)) and original.cls is PRIMITIVE:
            return PRIMITIVE
        return self._module.literals.get(id(expr))


def examine(
    parsed: Parsed[Program], imported: Sequence[CheckedModule], outer: Scope | None = None
) -> CheckedModule:
    """Checks a module, given one module for each of its imports. Errors go into the result.

    An entry at the REPL also sees the scope `outer`. The caller must then add to the result's
    `imports` the modules of the names that it uses from there.
    """
    syntax = parsed.tree
    scope = imported_scope(list(zip(syntax.imports, imported, strict=True)), outer)
    module = CheckedModule(syntax, list(imported), scope, gaps=parsed.gaps)
    checker = PeripatonChecker(module, outer.constants if outer else {})
    with deep_syntax(syntax.span):
        checker.check_module()
    module.diagnostics = in_text_order([*parsed.diagnostics, *checker.diagnostics])
    return module


def check(
    syntax: Program, imported: Sequence[CheckedModule], outer: Scope | None = None
) -> CheckedModule:
    """As `examine`, but raises the errors."""
    module = examine(Parsed(syntax), imported, outer)
    raise_errors(module.diagnostics)
    return module
