"""The part of the emitter that has a case for each of Peripaton's expressions.

    (Add -> (this acceptor.left) + (this acceptor.right))

becomes

    def Eval_Add(acceptor, this):
        try: _1 = acceptor.left.accept(this)
        except AttributeError: _1 = finish(meet(this, acceptor.left))
        try: _2 = acceptor.right.accept(this)
        except AttributeError: _2 = finish(meet(this, acceptor.right))
        return _1 + _2
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from peripaton.compiler.methods import MethodEmitter, before_dot
from peripaton.frontend.modules import (
    BOOL,
    CONS,
    INT,
    NIL,
    REAL,
    STRING,
    SYMBOL,
    VISITOR,
    CheckedModule,
    Constant,
)
from peripaton.frontend.syntax import (
    COMPARISONS,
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
    Negative,
    Not,
    PatternLet,
    Select,
    This,
)
from translators.python.emitter import EvaluatedCall, string_text
from translators.python.functions import Operand
from translators.python.names import Names, attribute
from translators.python.statements import Branch, Line
from visicalc.source import Span
from visicalc.syntax import Invocation, Name, Variable

_LONGEST_DECIMAL_BITS = 1900
"""Python may refuse a longer integer in decimal, but never in hexadecimal."""


class ExpressionEmitter(MethodEmitter):
    def __init__(self, module: CheckedModule, names: Names, *, metered: bool) -> None:
        super().__init__(module.scope.classes, names, metered=metered)
        self.module = module

    @abstractmethod
    def constant(self, constant: Constant, span: Span, into: str | None) -> Operand: ...

    @abstractmethod
    def meet_literal(self, literal: AnonymousVisitor | Function) -> None:
        """Sees to it that the class of an anonymous visitor is emitted."""

    def value(self, expr: Expr, into: str | None = None) -> Operand:
        function = self.function
        if constant := self.module.constant_at(expr):
            return self.constant(constant, expr.span, into)
        match expr:
            case Variable():
                return self._variable(expr.name)
            case Literal(value):
                return _literal(value)
            case This():
                return function.variables["this"]
            case Select():
                return self._select(expr, into)
            case ExtraInvocation():
                return self.call(self._extra_call(expr), into)
            case Binary() if expr.operator not in COMPARISONS:
                left, right = self.value(expr.left), self.value(expr.right)
                site = self._consume(expr.span, f"operator {expr.operator}", left, right)
                text = _arithmetic(expr.operator, left, right)
                return function.assign(function.target(into), text, site)
            case Binary() | Logical() | Not():
                test = self._test(expr)
                text = f"TRUE if {test.test} else FALSE"
                return function.assign(function.target(into, BOOL), text, test.site)
            case Negative():
                operand = self.value(expr.operand)
                site = self._consume(expr.span, "negative", operand)
                return function.assign(function.target(into), f"-{operand.text}", site)
            case If():
                return self._choose(expr, into)
            case Let(bindings, body):
                with self._scope_of([binding.name for binding in bindings]):
                    self._bind(bindings)
                    return self.value(body, into)
            case PatternLet():
                with self._scope_of(expr.pattern.names):
                    self._take_apart(expr)
                    return self.value(expr.body, into)
            case ListLiteral(items):
                return self._list(items, into)
            case Gensym():
                return function.assign(function.target(into, SYMBOL), "_world.gensym()")
            case AnonymousVisitor() | Function():
                self.meet_literal(expr)
                cls = self.module.class_of(expr)
                return self.create(cls, [self._variable(name) for name in cls.captures], into)
            case _:
                return self.core_value(expr, into)

    def tail(self, expr: Expr) -> None:
        match expr:
            case Invocation():
                self.core_tail(expr)
            case ExtraInvocation():
                self.tail_call(self._extra_call(expr))
            case If(condition, consequent, alternative):
                branch = self._test(condition)
                branch.exits = True
                self.function.add(branch)
                with self.function.inside(branch.then):
                    self.tail(consequent)
                self.tail(alternative)
            case Let(bindings, body):
                with self._scope_of([binding.name for binding in bindings]):
                    self._bind(bindings)
                    self.tail(body)
            case PatternLet():
                with self._scope_of(expr.pattern.names):
                    self._take_apart(expr)
                    self.tail(expr.body)
            case _:
                self.function.give_back(self.value(expr))

    def assign(self, expr: Expr, name: str) -> Operand:
        """Emits what leaves the value of `expr` in the variable `name`."""
        result = self.value(expr, name)
        if result.text != name:
            self.function.assign(Operand(name), result.text)
            self.function.release(result)
        return Operand(name, result.cls, result.exact)

    def _variable(self, name: str) -> Operand:
        return self.function.variables.get(name) or self.variable(Variable(name), None)

    def _consume(self, span: Span, kind: str, *operands: Operand) -> int:
        """A site for the very next line, which is the last to use `operands`."""
        self.function.release(*operands)
        return self.site(span, kind, *[operand.text for operand in operands])

    def _extra_call(self, expr: ExtraInvocation) -> EvaluatedCall:
        visitor, acceptor = self.value(expr.visitor), self.value(expr.acceptor)
        return EvaluatedCall(
            expr.span, visitor, acceptor, [self.value(extra) for extra in expr.extras]
        )

    def _select(self, expr: Select, into: str | None) -> Operand:
        target, field = self.value(expr.target), expr.field.text
        text = f"{before_dot(target)}.{attribute(field)}"
        if target.cls and self.has_field(target.cls, field):
            return Operand(text, temporary=target.temporary)
        site = self._consume(expr.span, f"field {field}", target)
        return self.function.assign(self.function.target(into), text, site)

    def _list(self, items: Sequence[Expr], into: str | None) -> Operand:
        operands = [self.value(item) for item in items]
        if not operands:
            return self.create(NIL, [], into)
        self.function.release(*operands)
        text = f"list_of({', '.join(operand.text for operand in operands)})"
        return self.function.assign(self.function.target(into, CONS), text)

    def _bind(self, bindings: Sequence[Binding]) -> None:
        for binding in bindings:
            name = binding.name.text
            self.function.variables[name] = self.assign(binding.value, self.local(name))

    def _take_apart(self, let: PatternLet) -> None:
        function, pattern, value = self.function, let.pattern, self.value(let.value)
        targets = [self.local(name.text) for name in pattern.names]
        if pattern.class_name is None:
            items = f"list_items({value.text}, {len(targets)})"
            site = self.site(pattern.span, "pattern")
            function.add(Line(items, site, target=f"[{', '.join(targets)}]"))
        else:
            cls = self.module.scope.classes[pattern.class_name.text]
            if not (let.in_method_head or cls in (value.cls or VISITOR).lineage()):
                name = self.class_name(cls)
                check = f"require_class({value.text}, {name}, {string_text(cls.name)})"
                site = self.site(pattern.span, "pattern")
                function.add(Line(f"if type({value.text}) is not {name}: {check}", site))
            for target, field in zip(targets, cls.fields, strict=True):
                function.assign(Operand(target), f"{before_dot(value)}.{attribute(field)}")
        function.release(value)
        for each, target in zip(pattern.names, targets, strict=True):
            function.variables[each.text] = Operand(target)

    @contextmanager
    def _scope_of(self, names: Sequence[Name]) -> Iterator[None]:
        variables = self.function.variables
        hidden = {name.text: variables.get(name.text) for name in names}
        yield
        for name, outer in hidden.items():
            if outer:
                variables[name] = outer
            else:
                del variables[name]

    def _choose(self, expr: If, into: str | None) -> Operand:
        branch = self._test(expr.condition)
        result = self.function.target(into)
        self.function.add(branch)
        with self.function.inside(branch.then):
            self.assign(expr.consequent, result.text)
        with self.function.inside(branch.otherwise):
            self.assign(expr.alternative, result.text)
        return result

    def _test(self, expr: Expr) -> Branch:
        """An empty branch on a condition. Its test must be the next thing that is emitted."""
        match expr:
            case Binary(operator) if operator in COMPARISONS:
                left, right = self.value(expr.left), self.value(expr.right)
                site = self._consume(expr.span, f"operator {operator}", left, right)
                return Branch(
                    f"{left.text} {'==' if operator == '=' else operator} {right.text}", site
                )
            case Not(operand):
                branch = self._test(operand)
                plain = branch.test.removeprefix("not ")
                return Branch(f"not {plain}" if plain == branch.test else plain, branch.site)
            case Logical():
                return self._short_circuit(expr)
            case _:
                truth = self.value(expr)
                return Branch(
                    f"{before_dot(truth)}._truth", self._consume(expr.span, "condition", truth)
                )

    def _short_circuit(self, expr: Logical) -> Branch:
        function, left = self.function, self._test(expr.left)
        flag = function.target(None)
        if flag.text != left.test:
            function.assign(flag, left.test, left.site)
        undecided = Branch(flag.text if expr.operator == "and" else f"not {flag.text}")
        function.add(undecided)
        with function.inside(undecided.then):
            right = self._test(expr.right)
            function.assign(flag, right.test, right.site)
        function.release(flag)
        return Branch(flag.text)


def _literal(value: int | float | str | bool) -> Operand:
    match value:
        case bool():
            return Operand("TRUE" if value else "FALSE", BOOL, exact=True)
        case int():
            text = str(value) if value.bit_length() <= _LONGEST_DECIMAL_BITS else hex(value)
            return Operand(text, INT, exact=True)
        case float():
            return Operand(repr(value), REAL, exact=True)
        case str():
            return Operand(string_text(value), STRING, exact=True)


def _arithmetic(operator: str, left: Operand, right: Operand) -> str:
    """Python would repeat a string with `*` and format one with `%`. A unary plus stops it."""

    def number(operand: Operand) -> str:
        return operand.text if operand.cls in (INT, REAL) else f"+{operand.text}"

    if operator in "+-":
        return f"{left.text} {operator} {right.text}"
    if operator in "*%":
        return f"{number(left)} {operator} {number(right) if operator == '*' else right.text}"
    tests = [f"type({each.text}) is int" for each in (left, right) if each.cls is not INT]
    whole, real = f"{left.text} // {right.text}", f"{left.text} / {right.text}"
    return f"{whole} if {' and '.join(tests)} else {real}" if tests else whole
