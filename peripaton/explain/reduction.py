"""The paper's small-step relation, shown one use of rule 6 at a time.

step 1
  (new Not[] (new Not[] new True[]))
             ^^^^^^^^^^^^^^^^^^^^^^
  Not visits True: Not's method (True -> new False[])
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple, Protocol

from peripaton.explain.outline import Brackets, Outline
from peripaton.explain.page import Page, Style
from peripaton.explain.redex import Layer, marked_term, room_for_a_term
from peripaton.explain.shown import ShownStep, SourceTerm, method_span
from peripaton.explain.values import write_tree
from translators.python.runtime import Spelling, spell_parts
from visicalc.checker import CheckedProgram
from visicalc.diagnostics.wording import clip, counted
from visicalc.limits import Limits, deep_syntax
from visicalc.printer import print_expression
from visicalc.semantics import Context, Reduction, Step, Term, Value, parts
from visicalc.syntax import Creation, Expr, Invocation, Method

_ROOM_FOR_A_FIELD = 60


class SecondView(Protocol):
    """Shows a reduction in the language that the program was translated from."""

    def of_step(self, step: Step) -> SourceTerm: ...

    def of_value(self, value: Value) -> Iterable[str]: ...


def show_reduction(
    page: Page, program: CheckedProgram, limits: Limits, second_view: SecondView | None = None
) -> None:
    """Ends with the value on a line of its own, as `run` prints it."""
    room = room_for_a_term(page)
    reduction, taken = Reduction(program, limits), 0
    texts: dict[int, _MethodText] = {}
    with deep_syntax(program.syntax.span):
        for taken, step in enumerate(reduction.steps(), 1):
            method = step.choice.method
            if id(method) not in texts:
                texts[id(method)] = _method_text(method, room // 2)
            shown = ShownStep(
                f"step {taken}",
                marked_term(page, step.redex, partial(_layers, step.context), _term_shape),
                list(_reason(step, texts[id(method)], page.room(_ROOM_FOR_A_FIELD))),
                method_span(step.choice),
                second_view.of_step(step) if second_view else None,
            )
            page.write_step(shown)
    if second_view and reduction.result:
        page.write(*second_view.of_value(reduction.result))
    page.write(page.paint(f"value after {counted(taken, 'step')}", Style.HEADING))
    write_tree(page, reduction.result, _term_shape, _spell)


class _MethodText(NamedTuple):
    text: str
    words: frozenset[str]


def _method_text(method: Method[Expr], room: int) -> _MethodText:
    body = clip(print_expression(method.body), room)
    words = re.split(r"(?:new [^[]*|[][(), ])+", body)
    return _MethodText(f"({method.accepts.text} -> {body})", frozenset(words))


def _reason(step: Step, method: _MethodText, room: int) -> Iterator[str]:
    """The method, and the values of the fields that it reads."""
    visitor, acceptor = step.redex.visitor, step.redex.acceptor
    owner = "the root" if step.choice.falls_through else step.choice.owner.name
    yield f"{visitor.cls.name} visits {acceptor.cls.name}: {owner}'s method {method.text}"
    for field, value in zip(visitor.cls.fields, visitor.fields, strict=True):
        if field in method.words:
            yield f"where {field} = {Outline(value, _term_shape, room).line()}"


def _term_shape(term: Term) -> Brackets:
    match term:
        case Value(cls, fields):
            return Brackets(f"new {cls.name}[", fields)
        case Creation(name, arguments):
            return Brackets(f"new {name.text}[", arguments)
        case Invocation(visitor, acceptor):
            return Brackets("(", (visitor, acceptor), ")", " ")


def _spell(value: Value) -> Spelling:
    return spell_parts(f"new {value.cls.name}[", value.fields)


def _layers(context: Context | None) -> Iterator[Layer]:
    while context:
        subterms, values = parts(context.term), context.evaluated
        later = map(subterms.__getitem__, range(len(values) + 1, len(subterms)))
        yield Layer(_term_shape(context.term), reversed(values), later)
        context = context.outer
