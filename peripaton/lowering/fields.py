"""Removes non-local field references (section 2.3): a class answers a message with its field.

    Goal : visitor { expr; }          Goal : visitor { expr; (GetExpr -> expr) }
    {g}.expr                          (g new GetExpr[])

A value without the field would answer too, with the message or whatever a catch-all method makes
of it. So where the value's class is not evident, the message visits the value and checks it:

    {g}.expr                          (new GetExpr[] g)
                                      GetExpr : visitor { (Goal -> (acceptor new GetExpr[])) ... }
"""

from __future__ import annotations

from collections import defaultdict

from peripaton.frontend.syntax import Expr, Select
from peripaton.frontend.walk import rewrite
from peripaton.lowering.program import Class, Kind, Program, capitalised, spelling
from peripaton.lowering.trees import invoke, new
from visicalc.diagnostics.wording import quoted
from visicalc.syntax import ROOT, Variable

_OF_LISTS = {"head": "ListHead", "tail": "ListTail"}
"""A built-in class can gain no method, so these classes of the library read its fields."""


def remove_fields(program: Program) -> None:
    remover = _Remover(program)
    program.transform(lambda body: rewrite(body, remover.without_select))


class _Remover:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._getters: dict[str, Class] = {}
        self._owners: dict[str, list[Class]] = defaultdict(list)
        for cls in program.classes.values():
            for field in cls.own_fields:
                # A captured field is no field of the closure; an invented one is a message's.
                if cls.kind is Kind.DECLARED or (cls.kind is Kind.HELPER and "#" in field):
                    self._owners[field].append(cls)

    def without_select(self, expr: Expr) -> Expr:
        if not isinstance(expr, Select):
            return expr
        field, owner = expr.field.text, self._program.evident_owner(expr)
        if owner is None:
            return invoke(new(self._checking_getter(field).name), expr.target)
        if owner.kind is Kind.BUILT_IN:
            return invoke(self._program.support(_OF_LISTS[field]), expr.target)
        return invoke(expr.target, new(self._getter(field).name))

    def _getter(self, field: str) -> Class:
        if field not in self._getters:
            getter = self._getters[field] = self._program.add_class(f"Get{capitalised(field)}")
            for owner in self._owners[field]:
                self._program.add_method(owner, getter.name, lambda _: Variable(field))
        return self._getters[field]

    def _checking_getter(self, field: str) -> Class:
        program, getter = self._program, self._getter(field)

        def otherwise(value: Expr) -> Expr:
            if field in _OF_LISTS and program.has_built_in_lists:
                return invoke(program.support(_OF_LISTS[field]), value)
            message = f"this value has no field {quoted(spelling(field))}"
            return program.failure("NoSuchField", message, value)

        if not getter.methods:
            for owner in self._owners[field]:
                program.add_method(
                    getter, owner.name, lambda value: invoke(value, new(getter.name))
                )
            program.add_method(getter, ROOT, otherwise)
        return getter
