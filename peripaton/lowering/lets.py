"""Removes `let` (section 2.5).

The paper inlines a variable's expression at each use, which repeats its effects and can take
exponential space. We inline only where nothing is repeated or reordered. Otherwise the rest of the
`let` becomes the method of a new class, with the variable as its acceptor:

    let s = gensym in new Two[s, y] end     (new LetS[y] gensym)
                                            LetS : visitor { y; (visitor -> new Two[acceptor, y]) }

Consecutive bindings that do not use each other share a class: the last is the acceptor, and the
others are fields. The body of the `let` is the body of the method, so a tail call stays one.
"""

from __future__ import annotations

from collections import Counter

from peripaton.frontend.syntax import Expr, Let
from peripaton.frontend.walk import parts, with_parts
from peripaton.lowering.effects import is_inert
from peripaton.lowering.program import Program, capitalised
from peripaton.lowering.trees import invoke, is_small, let, mentioned, new, variables
from visicalc.syntax import Variable

Group = dict[str, Expr]


def remove_lets(program: Program) -> None:
    program.transform(lambda body: _Outliner(program).convert(_inline(program, body)))


def _inline(program: Program, body: Expr) -> Expr:
    uses = Counter(mentioned(body))
    values: dict[str, Expr] = {}

    def inline(expr: Expr) -> Expr:
        if isinstance(expr, Variable):
            return values.get(expr.name, expr)
        if not isinstance(expr, Let):
            return with_parts(expr, [inline(part) for part in parts(expr)])
        kept = []
        for binding in expr.bindings:
            name, value = binding.name.text, inline(binding.value)
            is_cheap = not parts(value) or (uses[name] <= 1 and is_small(value))
            if is_cheap and is_inert(program, value):
                values[name] = value
            else:
                kept.append((name, value))
        return let(kept, inline(expr.body))

    return inline(body)


class _Outliner:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._group_of: dict[str, Group] = {}
        self._used: set[int] = set()
        """The `id`s of the groups whose variables are used so far. No binding may join those."""

    def convert(self, expr: Expr) -> Expr:
        if isinstance(expr, Variable) and expr.name in self._group_of:
            self._used.add(id(self._group_of[expr.name]))
        if not isinstance(expr, Let):
            return with_parts(expr, [self.convert(part) for part in parts(expr)])
        groups: list[Group] = []
        for binding in expr.bindings:
            value = self.convert(binding.value)
            if not groups or id(groups[-1]) in self._used:
                groups.append({})
            groups[-1][binding.name.text] = value
            self._group_of[binding.name.text] = groups[-1]
        body = self.convert(expr.body)
        for group in reversed(groups):
            body = self._bind(group, body)
        return body

    def _bind(self, group: Group, body: Expr) -> Expr:
        *others, last = group
        cls = self._program.outline(f"Let{capitalised(last).rstrip('_')}", last, body, others)
        captured = variables(cls.own_fields[: len(cls.own_fields) - len(others)])
        return invoke(new(cls.name, [*captured, *[group[name] for name in others]]), group[last])
