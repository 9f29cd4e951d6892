"""Keeps the result within the limit on nesting, which `a.b.c...` or a long list would now pass.

A part that is too tall becomes the method of a class of its own, and is invoked where it stood.
"""

from __future__ import annotations

from peripaton.frontend.syntax import Expr
from peripaton.frontend.walk import parts, with_parts
from peripaton.lowering.program import Program
from peripaton.lowering.trees import invoke, new
from visicalc.syntax import ROOT

TALLEST = 25_000
"""A node opens at most three brackets."""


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
