"""Keeps the lowered program within the parser's limit on nesting.

A long list or a chain `a.b.c...` is flat in the source, but deeply nested once lowered. A
subexpression that is too tall becomes the method of a new class, which is invoked in its place.
"""

from __future__ import annotations

from peripaton.frontend.syntax import Expr
from peripaton.frontend.walk import parts, with_parts
from peripaton.lowering.program import Program
from peripaton.lowering.trees import invoke, new
from visicalc.syntax import ROOT

TALLEST = 25_000
"""A node prints as at most three nested brackets, so this is under the limit of 100,000."""


def split_tall_expressions(program: Program) -> None:
    def split(expr: Expr) -> tuple[Expr, int]:
        pieces = [split(part) for part in parts(expr)]
        expr = with_parts(expr, [part for part, _ in pieces])
        height = 1 + max([height for _, height in pieces], default=0)
        if height < TALLEST:
            return expr, height
        cls = program.outline("Part", program.fresh("acceptor"), expr)
        return invoke(program.own_value(cls), new(ROOT)), 3

    program.transform(lambda body: split(body)[0])
