"""The part of the emitter that has a case for each of Peripaton's expressions.

Operators and fields are Python's own, with no checks. `runtime.failures` explains what they raise.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import TypeAlias

from peripaton.compiler.methods import LocalScope, MethodEmitter, before_dot
from peripaton.frontend.modules import (
    BOOL,
    CONS,
    INT,
    NIL,
    REAL,
    SEALED,
    STRING,
    SYMBOL,
    VISITOR,
    AnonymousClass,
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
    Pattern,
    PatternLet,
    Select,
    This,
)
from translators.python.emitter import EvaluatedCall, string_text
from translators.python.functions import Operand
from translators.python.names import Names, attribute
from translators.python.statements import Branch, Line
from visicalc.source import Span
from visicalc.syntax import Invocation, Variable

_LONGEST_DECIMAL_BITS = 1900
"""Python may refuse a longer integer in decimal, but never in hexadecimal."""

_MOST_CELLS_INLINED = 4
"""A longer list is built by `list_of`, which is slower but takes less code."""

AnyInvocation: TypeAlias = Invocation[Expr] | ExtraInvocation


def extras_of(expr: AnyInvocation) -> Sequence[Expr]:
    return expr.extras if isinstance(expr, ExtraInvocation) else ()


class ExpressionEmitter(MethodEmitter):
    def __init__(self, module: CheckedModule, names: Names) -> None:
        super().__init__(module.scope.classes, names)
        self.module = module

    @abstractmethod
    def constant(self, constant: Constant, span: Span, into: str | None) -> Operand: ...

    @abstractmethod
    def require_class(self, cls: AnonymousClass) -> None:
        """Makes sure that the class of an anonymous visitor is emitted."""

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
            case Invocation() | ExtraInvocation():
                return self.invocation(expr, into)
            case Binary() if expr.operator not in COMPARISONS:
                left, right = self.value(expr.left), self.value(expr.right)
                site = self._consume(expr.span, f"operator {expr.operator}", left, right)
                text = _arithmetic(expr.operator, left, right)
                is_number = expr.operator != "+" or _is_number(left) or _is_number(right)
                result = function.target(into)._replace(is_number=is_number)
                return function.assign(result, text, site)
            case Binary() | Logical() | Not():
                test = self.test(expr)
                text = f"TRUE if {test.test} else FALSE"
                return function.assign(function.target(into, BOOL), text, test.site)
            case Negative():
                operand = self.value(expr.operand)
                site = self._consume(expr.span, "negative", operand)
                return function.assign(function.target(into), f"-{operand.text}", site)
            case If():
                return self._choose(expr, into)
            case Let(bindings, body):
                with LocalScope(function) as scope:
                    self._bind(scope, bindings)
                    return scope.let_out(self.value(body, into))
            case PatternLet():
                with LocalScope(function) as scope:
                    self._take_apart(scope, expr)
                    return scope.let_out(self.value(expr.body, into))
            case ListLiteral(items):
                return self._list(items, into)
            case Gensym():
                return function.assign(function.target(into, SYMBOL), "_world.gensym()")
            case AnonymousVisitor() | Function():
                cls = self.module.class_of(expr)
                self.require_class(cls)
                return self.create(cls, [self._variable(name) for name in cls.captures], into)
            case _:
                return self.core_value(expr, into)

    def tail(self, expr: Expr) -> None:
        match expr:
            case Invocation() | ExtraInvocation():
                self.tail_invocation(expr)
            case If(condition, consequent, alternative):
                branch = self.test(condition)
                branch.exits = True
                self.function.add(branch)
                with self.function.inside(branch.then):
                    self.tail(consequent)
                self.tail(alternative)
            case Let(bindings, body):
                with LocalScope(self.function) as scope:
                    self._bind(scope, bindings)
                    self.tail(body)
            case PatternLet():
                with LocalScope(self.function) as scope:
                    self._take_apart(scope, expr)
                    self.tail(expr.body)
            case _:
                self.function.give_back(self.value(expr))

    def invocation(self, expr: AnyInvocation, into: str | None) -> Operand:
        return self.call(self.evaluated(expr), into)

    def tail_invocation(self, expr: AnyInvocation) -> None:
        self.tail_call(self.evaluated(expr))

    def evaluated(self, expr: AnyInvocation) -> EvaluatedCall:
        visitor, acceptor = self.value(expr.visitor), self.value(expr.acceptor)
        extras = [self.value(extra) for extra in extras_of(expr)]
        return EvaluatedCall(expr.span, visitor, acceptor, extras)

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
        """Releases `operands`, and gives a site for the next line, which must be their last use."""
        self.function.release(*operands)
        return self.site(span, kind, *[operand.text for operand in operands])

    def _select(self, expr: Select, into: str | None) -> Operand:
        target, field = self.value(expr.target), expr.field.text
        text = f"{before_dot(target)}.{attribute(field)}"
        if target.cls and self.has_field(target.cls, field):
            return Operand(text, temporary=target.temporary)
        site = self._consume(expr.span, f"field {field}", target)
        return self.function.assign(self.function.target(into), text, site)

    def _list(self, items: Sequence[Expr], into: str | None) -> Operand:
        operands = [self.value(item) for item in items]
        if len(operands) <= _MOST_CELLS_INLINED:
            rest = self.only_value(NIL)
            while operands:
                head = operands.pop()
                rest = self.create(CONS, [head, rest], None if operands else into)
            return rest
        self.function.release(*operands)
        text = f"list_of({', '.join(operand.text for operand in operands)})"
        return self.function.assign(self.function.target(into, CONS), text)

    def _bind(self, scope: LocalScope, bindings: Sequence[Binding]) -> None:
        for binding in bindings:
            scope.bind(binding.name.text, scope.hold(self.value(binding.value)))

    def _take_apart(self, scope: LocalScope, let: PatternLet) -> None:
        """Each name stands for a field read, so one that is never used costs nothing."""
        pattern, value = let.pattern, scope.hold(self.value(let.value))
        if pattern.class_name is None:
            parts = self._items(scope, pattern, value)
        else:
            cls = self.module.scope.classes[pattern.class_name.text]
            if not (let.in_method_head or cls in (value.cls or VISITOR).lineage()):
                name = self.class_name(cls)
                check = f"require_class({value.text}, {name}, {string_text(cls.name)})"
                site = self.site(pattern.span, "pattern")
                self.function.add(Line(f"if type({value.text}) is not {name}: {check}", site))
            parts = [Operand(f"{before_dot(value)}.{attribute(field)}") for field in cls.fields]
        for each, part in zip(pattern.names, parts, strict=True):
            scope.bind(each.text, part)

    def _items(self, scope: LocalScope, pattern: Pattern, value: Operand) -> list[Operand]:
        function, count = self.function, len(pattern.names)
        checked, site = f"list_items({value.text}, {count})", self.site(pattern.span, "pattern")
        if count > _MOST_CELLS_INLINED:
            items = [scope.hold(function.target(None)) for _ in range(count)]
            function.add(Line(checked, site, f"[{', '.join(item.text for item in items)}]"))
            return items
        # The slow path rejects the value, or copies a list of subclasses to one of plain cells.
        plain = function.assign(scope.hold(function.target(None)), value.text).text
        *cells, end = [plain + ".tail" * index for index in range(count + 1)]
        tests = [*[f"type({cell}) is not Cons" for cell in cells], f"type({end}) is not Nil"]
        function.add(Line(f"if {' or '.join(tests)}: {plain} = list_of(*{checked})", site))
        return [Operand(f"{cell}.head") for cell in cells]

    def _choose(self, expr: If, into: str | None) -> Operand:
        branch = self.test(expr.condition)
        result = self.function.target(into)
        self.function.add(branch)
        with self.function.inside(branch.then):
            self.assign(expr.consequent, result.text)
        with self.function.inside(branch.otherwise):
            self.assign(expr.alternative, result.text)
        return result

    def test(self, expr: Expr) -> Branch:
        """An empty branch on a condition. Its test must be the next thing that is emitted."""
        match expr:
            case Binary(operator) if operator in COMPARISONS:
                left, right = self.value(expr.left), self.value(expr.right)
                site = self._consume(expr.span, f"operator {operator}", left, right)
                return Branch(self._comparison(operator, left, right), site)
            case Not(operand):
                branch = self.test(operand)
                plain = branch.test.removeprefix("not ")
                return Branch(f"not {plain}" if plain == branch.test else plain, branch.site)
            case Logical():
                return self._short_circuit(expr)
            case Literal(bool(truth)):
                return Branch(str(truth))
            case _:
                return self.condition(expr)

    def condition(self, expr: Expr) -> Branch:
        """The `test` of an expression that may not be a `Bool`."""
        truth = self.value(expr)
        return Branch(f"{before_dot(truth)}._truth", self._consume(expr.span, "condition", truth))

    def assign_test(self, flag: Operand, branch: Branch) -> None:
        """Python makes a comparison faster when a jump follows it, hence the `if`."""
        is_comparison = any(f" {symbol} " in branch.test for symbol in (*COMPARISONS, "=="))
        text = f"True if {branch.test} else False" if is_comparison else branch.test
        if text != flag.text:
            self.function.assign(flag, text, branch.site)

    def _comparison(self, operator: str, left: Operand, right: Operand) -> str:
        if operator not in ("=", "!="):
            return f"{left.text} {operator} {right.text}"
        # A value without fields, such as `[]`, equals every value of its class.
        for one, other in ((right, left), (left, right)):
            if one.cls and one.exact and one.cls not in SEALED and not self.slots(one.cls):
                test = "is" if operator == "=" else "is not"
                return f"type({other.text}) {test} {self.class_name(one.cls)}"
        return f"{left.text} {'==' if operator == '=' else operator} {right.text}"

    def _short_circuit(self, expr: Logical) -> Branch:
        function, left = self.function, self.test(expr.left)
        flag = function.target(None)
        if left.test == flag.text:
            undecided = Branch(flag.text if expr.operator == "and" else f"not {flag.text}")
            rest = undecided.then
        else:
            undecided = left
            rest, decided = left.then, left.otherwise
            if expr.operator == "or":
                rest, decided = decided, rest
            decided.append(Line(str(expr.operator == "or"), target=flag.text))
        function.add(undecided)
        with function.inside(rest):
            self.assign_test(flag, self.test(expr.right))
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


def _is_number(operand: Operand) -> bool:
    return operand.is_number or operand.cls in (INT, REAL)


def _arithmetic(operator: str, left: Operand, right: Operand) -> str:
    """Python repeats a string with `*` and formats one with `%`, but raises on a unary plus."""

    def number(operand: Operand) -> str:
        return operand.text if _is_number(operand) else f"+{operand.text}"

    if operator in "+-":
        return f"{left.text} {operator} {right.text}"
    if operator in "*%":
        return f"{number(left)} {operator} {number(right) if operator == '*' else right.text}"
    tests = [f"type({each.text}) is int" for each in (left, right) if each.cls is not INT]
    whole, real = f"{left.text} // {right.text}", f"{left.text} / {right.text}"
    return f"{whole} if {' and '.join(tests)} else {real}" if tests else whole
