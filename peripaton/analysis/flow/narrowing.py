"""What a condition proves about variables, so that each branch sees only its own classes.

In `if (isEmpty list) then a else b`, `list` is a `Nil` in `a` and is not one in `b`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from peripaton.analysis.flow.catalogue import Catalogue
from peripaton.analysis.flow.graph import NO_ATOMS, UNKNOWN, Atom, Atoms
from peripaton.analysis.flow.operators import has_one_value
from peripaton.analysis.flow.values import A_BOOL, AtomFactory
from peripaton.frontend.modules import BOOL, NIL, PRIMITIVE, CheckedModule, Class
from peripaton.frontend.syntax import Binary, Expr, ListLiteral, Literal, Logical, Not
from visicalc.syntax import Acceptor, Creation, Invocation, Variable

_MOST_FACTS = 6
"""Keeping every fact would make a long chain of `and` take quadratic time."""


class Fact(NamedTuple):
    variable: str
    allows: Callable[[Class], bool]
    instead_of_top: Callable[[Atom], Atoms] | None = None


class Facts(NamedTuple):
    if_true: tuple[Fact, ...] = ()
    if_false: tuple[Fact, ...] = ()
    are_complete: bool = False
    """Whether the branch proves no more than this. A test that we cannot read may prove more."""


_NO_FACTS = Facts()


class Narrowing:
    def __init__(self, catalogue: Catalogue, values: AtomFactory) -> None:
        self._catalogue, self._values = catalogue, values
        self._facts: dict[int, Facts] = {}

    def facts(self, condition: Expr, module: CheckedModule) -> Facts:
        if id(condition) not in self._facts:
            self._facts[id(condition)] = self._read(condition, module)
        return self._facts[id(condition)]

    def filters_of(self, test: Class) -> list[Callable[[Class], bool]]:
        """What is proved of an acceptor for which a visitor gives `true`."""
        repertoire = self._catalogue.repertoire(test)
        if (only := repertoire.only) and (alias := only.method.alias):
            facts = self.facts(only.method.body, only.module).if_true
            return [fact.allows for fact in facts if fact.variable == alias.text]
        bodies = repertoire.bodies.values()
        refusing = {body for body in bodies if body.literal and body.literal.value is False}
        return [lambda cls: repertoire[cls] not in refusing] if refusing else []

    def _read(self, condition: Expr, module: CheckedModule) -> Facts:
        match condition:
            case Invocation(visitor, tested):
                return self._class_test(visitor, tested, module)
            case Binary("=" | "!=" as operator, left, right):
                facts = _comparison(left, right, module) or _comparison(right, left, module)
                return _NO_FACTS if not facts else facts if operator == "=" else _negated(facts)
            case Not(operand):
                return _negated(self.facts(operand, module))
            case Logical(operator, left, right):
                first, second = self.facts(left, module), self.facts(right, module)
                if operator == "and":
                    return Facts(if_true=(first.if_true + second.if_true)[-_MOST_FACTS:])
                return Facts(if_false=(first.if_false + second.if_false)[-_MOST_FACTS:])
            case _:
                return _NO_FACTS

    def _class_test(self, visitor: Expr, tested: Expr, module: CheckedModule) -> Facts:
        """For a visitor some of whose methods are just `true` or `false`."""
        variable, cls = _variable(tested, module), _evident_class(visitor, module)
        if not (variable and cls and cls is not PRIMITIVE):
            return _NO_FACTS
        repertoire = self._catalogue.repertoire(cls)
        results = {body: body.method.body for body in repertoire.bodies.values()}
        answers = {body: e.value for body, e in results.items() if isinstance(e, Literal)}
        if not answers:
            return _NO_FACTS

        def can_give(truth: bool) -> tuple[Fact]:
            others = {body for body, answer in answers.items() if answer is not truth}

            def admitted(top: Atom) -> Atoms:
                """If it falls through, the acceptor is the condition, and so is a `Bool`."""
                bodies = [body for body in results if body not in others]
                chosen = [self._values.admitted(repertoire, body, top) for body in bodies]
                is_kept = top is UNKNOWN and repertoire[BOOL] is None
                return (A_BOOL.atoms if is_kept else NO_ATOMS).union(*chosen)

            return (Fact(variable, lambda cls: repertoire[cls] not in others, admitted),)

        return Facts(can_give(True), can_give(False), len(answers) == len(results))


def _comparison(tested: Expr, other: Expr, module: CheckedModule) -> Facts | None:
    """For `x = []`, or the like with another value that has no fields."""
    variable, cls = _variable(tested, module), _evident_class(other, module)
    if not (variable and cls and cls is not PRIMITIVE and has_one_value(cls)):
        return None
    same, different = Fact(variable, lambda c: c is cls), Fact(variable, lambda c: c is not cls)
    return Facts((same,), (different,), are_complete=True)


def _negated(facts: Facts) -> Facts:
    return Facts(facts.if_false, facts.if_true, facts.are_complete)


def _variable(expr: Expr, module: CheckedModule) -> str | None:
    if isinstance(expr, Variable) and not module.constant_at(expr):
        return expr.name
    return "acceptor" if isinstance(expr, Acceptor) else None


def _evident_class(expr: Expr, module: CheckedModule) -> Class | None:
    if constant := module.constant_at(expr):
        return constant.cls
    if isinstance(expr, Creation):
        return module.classes_named.get(expr.class_name.text)
    if isinstance(expr, ListLiteral) and not expr.items:
        return NIL
    return module.literals.get(id(expr))
