"""Shows each reduction of a Featherweight Java program, with the name of its rule.

    step 1: R-Field (E-ProjNew)
      (A) new Box(new A()).item
          ^^^^^^^^^^^^^^^^^^^^^
      item is field 1 of Box

The first name is from Igarashi, Pierce and Wadler's paper, and the second from Pierce's "Types and
Programming Languages".
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import islice
from typing import NamedTuple, TypeAlias

from peripaton.explain.outline import Brackets, Outline
from peripaton.explain.page import Page, Style
from peripaton.explain.redex import Layer, marked_term, room_for_a_term
from peripaton.explain.shown import ShownStep
from peripaton.explain.values import write_tree
from translators.featherweight_java.checker import CheckedProgram
from translators.featherweight_java.classes import Class
from translators.featherweight_java.printer import print_expression
from translators.featherweight_java.semantics import (
    Compound,
    Context,
    FeatherweightReduction,
    Term,
    Value,
)
from translators.featherweight_java.syntax import THIS, Cast, FieldAccess, MethodCall
from translators.python.runtime import Spelling, spell_parts
from visicalc.diagnostics.wording import clip, counted
from visicalc.limits import Limits, deep_syntax, out_of_steps
from visicalc.syntax import Creation

Redex: TypeAlias = FieldAccess[Term] | MethodCall[Term] | Cast[Term]

_RULES = {
    FieldAccess: "R-Field (E-ProjNew)",
    MethodCall: "R-Invk (E-InvkNew)",
    Cast: "R-Cast (E-CastNew)",
}
_ROOM_FOR_A_VALUE = 60


def show_java_steps(page: Page, program: CheckedProgram, limits: Limits) -> None:
    """Ends with the value, as `run` prints it. The step limit counts every step that is shown."""
    reduction, taken = FeatherweightReduction(program, limits._replace(max_steps=None)), 0
    reasons = _Reasons(page, program)
    with deep_syntax(program.syntax.span):
        for layer, contractum in reduction.redexes():
            redex = _with_values(layer.term, layer.evaluated)
            if contractum is None:
                heading, sentences = f"stuck after {counted(taken, 'step')}", []
            elif taken == limits.max_steps:
                raise out_of_steps(taken, layer.term.span, ())
            else:
                taken += 1
                heading = f"step {taken}: {_RULES[type(redex)]}"
                sentences = list(reasons.why(redex, layer.evaluated))
            written = None
            if isinstance(redex, MethodCall):
                method = program.table.method(layer.evaluated[0].cls, redex.method.text)
                written = method.span.to(method.body.span) if method else None
            term = marked_term(page, redex, partial(_layers, layer), _shape)
            page.write_step(ShownStep(heading, term, sentences, written))
    page.write(page.paint(f"value after {counted(taken, 'step')}", Style.HEADING))
    write_tree(page, reduction.result, _shape, _spell)


def _with_values(term: Compound, values: Sequence[Value]) -> Redex:
    assert not isinstance(term, Creation)
    match term:
        case MethodCall():
            return MethodCall(values[0], term.method, tuple(values[1:]))
        case FieldAccess():
            return FieldAccess(values[0], term.field)
        case Cast():
            return Cast(term.target, values[0])


class _Reasons:
    """Puts the premise of a rule into words."""

    def __init__(self, page: Page, program: CheckedProgram) -> None:
        self._page, self._table = page, program.table
        self._owners = {
            id(method): declaration.name.text
            for declaration in program.syntax.classes
            for method in declaration.methods
        }
        self._method = cache(self._describe_method)

    def why(self, redex: Redex, values: Sequence[Value]) -> Iterator[str]:
        cls = values[0].cls
        match redex:
            case FieldAccess(_, field):
                yield f"{field.text} is field {cls.positions[field.text] + 1} of {cls.name}"
            case Cast(target):
                yield f"{cls.name} <: {target.text}"
            case MethodCall(_, name):
                sentence, variables = self._method(cls, name.text)
                yield sentence
                room = self._page.room(_ROOM_FOR_A_VALUE)
                for position, variable in variables:
                    yield f"where {variable} = {Outline(values[position], _shape, room).line()}"

    def _describe_method(self, cls: Class, name: str) -> tuple[str, list[tuple[int, str]]]:
        """A sentence with the method's body, and the variables in it with their positions."""
        method = self._table.method(cls, name)
        assert method
        body = clip(print_expression(method.body), room_for_a_term(self._page) // 2)
        used = set(re.split(r"(?:new [^(]*|\.[^(),. ]*|[(), ])+", body))
        variables = [THIS, *[parameter.name.text for parameter in method.parameters]]
        sentence = f"{self._owners[id(method)]}'s method {name} returns {body}"
        return sentence, [each for each in enumerate(variables) if each[1] in used]


class _Arguments(NamedTuple):
    """The `.m(e, ...)` of a call. It is a node of its own, since only it has commas."""

    call: MethodCall[Term]


class _Receiver(NamedTuple):
    """A cast before a dot, which needs parentheses."""

    cast: Cast[Term]


_PARENTHESES = Brackets("(", (), ")")


def _shape(node: Term | _Arguments | _Receiver) -> Brackets:
    match node:
        case Value(cls, fields):
            return Brackets(f"new {cls.name}(", fields, ")")
        case Creation(name, arguments):
            return Brackets(f"new {name.text}(", arguments, ")")
        case Cast(target, operand):
            return Brackets(f"({target.text}) ", (operand,), "")
        case FieldAccess(receiver, field):
            return Brackets("", (_before_a_dot(receiver),), f".{field.text}")
        case MethodCall(receiver):
            return Brackets("", (_before_a_dot(receiver), _Arguments(node)), "", "")
        case _Arguments(call):
            return Brackets(f".{call.method.text}(", call.arguments, ")")
        case _Receiver(cast):
            return _PARENTHESES._replace(parts=(cast,))


def _before_a_dot(term: Term) -> Term | _Receiver:
    return _Receiver(term) if isinstance(term, Cast) else term


def _layers(inner: Context) -> Iterator[Layer]:
    while context := inner.outer:
        term, values = context.term, context.evaluated
        later = map(context.parts.__getitem__, range(len(values) + 1, len(context.parts)))
        if isinstance(term, Creation | Cast):
            yield Layer(_shape(term), reversed(values), later)
        elif isinstance(term, MethodCall) and values:
            yield Layer(_shape(_Arguments(term)), islice(reversed(values), len(values) - 1), later)
            yield Layer(_shape(term), values[:1], ())
        else:  # The hole is in the receiver.
            if isinstance(inner.term, Cast):
                yield Layer(_PARENTHESES, (), ())
            yield Layer(_shape(term), (), islice(_shape(term).parts, 1, None))
        inner = context


def _spell(value: Value) -> Spelling:
    return [*spell_parts(f"new {value.cls.name}(", value.fields)[:-1], ")"]
