"""Removes non-local field references (section 2.3): a class answers a message with its field.

    Goal : visitor { expr; }          Goal : visitor { expr; (GetExpr -> expr) }
    {g}.expr                          (g new GetExpr[])

A value without the field would not fail: the root's method or a catch-all would answer instead. So
where the value's class is not known statically, the getter first visits the value to check it:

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
"""No method can be added to the built-in `Cons`, so these library classes read its fields."""


def remove_fields(program: Program) -> None:
    getters = _Getters(program)
    program.transform(lambda body: rewrite(body, getters.without_select))


class _Getters:
    """Makes a getter class for each field on demand, and rewrites references to use it."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._getters: dict[str, Class] = {}
        self._owners: dict[str, list[Class]] = defaultdict(list)
        for cls in program.classes.values():
            for field in cls.own_fields:
                # `e.x` can read a declared field, or a field of a message from `extras`, whose
                # name has a `#`. It cannot read what a closure has captured.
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
