r"""The steps of a lambda term's translation, each with the lambda term that it stands for.

    step 1
      (new cla0[] new cla1[])
      ^^^^^^^^^^^^^^^^^^^^^^^
      cla0 visits cla1: cla0's method (visitor -> (acceptor acceptor))
      beta: (\x.x x) \y.y
            ^^^^^^^^^^^^^

Each term is read back from the VisiCalc term, and not computed by a second reducer.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from peripaton.explain.page import Page, Style
from peripaton.explain.reduction import show_reduction
from peripaton.explain.shown import MarkedTerm, SourceTerm
from translators.lambda_calculus.closures import LEFT_OUT, ClosureReader
from translators.lambda_calculus.printer import print_around, print_term
from translators.lambda_calculus.results import as_term
from translators.lambda_calculus.syntax import Application, Term
from translators.lambda_calculus.translation import TranslatedTerm
from visicalc.checker import check
from visicalc.limits import Limits
from visicalc.printer import print_program
from visicalc.semantics import Step, Value, parts

_PARTS_IN_A_FILE, _PARTS_ON_A_TERMINAL = 400, 120


def show_lambda_steps(page: Page, translation: TranslatedTerm, limits: Limits) -> None:
    program = check(translation.program)
    lines = [f"  {line}" for line in print_program(program.syntax).splitlines() if line]
    page.write(page.paint("translation", Style.HEADING), *lines)
    show_reduction(page, program, limits, _TermView(page, ClosureReader(translation.translator)))


class _TermView:
    def __init__(self, page: Page, reader: ClosureReader) -> None:
        self._page = page
        self._reader = reader
        self._room = page.room(_PARTS_ON_A_TERMINAL if page.width else _PARTS_IN_A_FILE)
        self._parts_left = 0
        self._is_whole = True

    def of_step(self, step: Step) -> SourceTerm:
        whole, redex = self._term_of(step, self._room)
        if not self._is_whole:  # Share the room out, so that one part does not take it all.
            whole, redex = self._term_of(step, self._room // 4)
        rule = "unfold" if self._reader.is_definition(step.redex.visitor) else "beta"
        return SourceTerm(rule, MarkedTerm(*print_around(whole, redex)))

    def of_value(self, value: Value) -> Iterable[str]:
        self._parts_left = self._room
        text = print_term(self._read(value, self._room))
        heading = self._page.paint("value as a lambda term", Style.HEADING)
        return [heading, *self._page.paragraph(f"  {text}", "  ")]

    def _term_of(self, step: Step, room_for_each: int) -> tuple[Term, Term]:
        """The whole term and its redex, built from the redex outward while there is room."""
        self._parts_left, self._is_whole = self._room, True
        if self._reader.is_definition(step.redex.visitor):
            redex = self._read(step.redex, room_for_each)
        else:
            function = self._read(step.redex.visitor, room_for_each)
            redex = Application(function, self._read(step.redex.acceptor, room_for_each))
        whole, context = redex, step.context
        # A translation creates visitors only from values, so every layer is an invocation.
        while context and self._parts_left > 0:
            if context.evaluated:
                whole = Application(self._read(context.evaluated[0], room_for_each), whole)
            else:
                whole = Application(whole, self._read(parts(context.term)[1], room_for_each))
            context = context.outer
        if context:
            self._is_whole = False
            whole = Application(Application(LEFT_OUT, whole), LEFT_OUT)
        return whole, redex

    def _read(self, closed: Any, room: int) -> Term:
        result = self._reader.read(closed, min(room, self._parts_left))
        self._parts_left -= len(result)
        self._is_whole &= LEFT_OUT not in result
        return as_term(result)
