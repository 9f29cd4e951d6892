"""The reference engine: the paper's small-step semantics (section 3.1).

There is one rule. A term is split into an evaluation context X and a redex, an invocation of
one value on another, and the redex is replaced by the body of the method that dispatch finds:

    find-method(t1, t2) = (t -> e)        fields(t1) = x...
    --------------------------------------------------------------------------  (6)
    X<(new t1[v1...] new t2[v2...])>  ->  X<e[acceptor, x... := new t2[v2...], v1...]>

    X ::= <>  |  (X e)  |  (v X)  |  new t[v..., X, e...]

The search for the next redex goes on from the hole and not from the top, which gives the same
sequence of terms in time that does not grow with the context.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from visicalc.checker import CheckedProgram, VisiCalcClass
from visicalc.classes import Choice
from visicalc.limits import DEFAULT_LIMITS, Limits, deep_syntax
from visicalc.limits.budget import Budget, Call
from visicalc.syntax import Acceptor, Creation, Expr, Invocation, Method, Name, Variable


@dataclass(slots=True, eq=False)
class Value:
    """`new t[v...]`: a creation that is known to hold no redex."""

    cls: VisiCalcClass
    fields: tuple[Value, ...]


Term: TypeAlias = Invocation["Term"] | Creation["Term"] | Value
"""A closed expression."""


@dataclass(slots=True, eq=False)
class Context:
    """The innermost layer of X: `term`, with its first parts evaluated and the hole next."""

    term: Invocation[Term] | Creation[Term]
    evaluated: list[Value]
    outer: Context | None
    call: Call | None
    """The invocation whose method `term` came from."""


@dataclass(slots=True, eq=False)
class Step:
    """One use of rule 6. `context` is valid only until the next step is asked for."""

    context: Context | None
    redex: Invocation[Value]
    choice: Choice[Method[Expr]]
    contractum: Term


def parts(term: Invocation[Term] | Creation[Term]) -> tuple[Term, ...]:
    """The subterms, in the order of evaluation."""
    return (term.visitor, term.acceptor) if isinstance(term, Invocation) else term.arguments


def substitute(expr: Expr, values: Mapping[str, Value]) -> Term:
    """`values` holds the fields and, under its reserved name, the acceptor."""
    match expr:
        case Variable(name):
            return values[name]
        case Acceptor():
            return values["acceptor"]
        case Invocation(visitor, acceptor):
            return Invocation(
                substitute(visitor, values), substitute(acceptor, values), span=expr.span
            )
        case Creation(name, arguments):
            return Creation(name, tuple([substitute(each, values) for each in arguments]))


def plug(context: Context | None, term: Term) -> Term:
    """X<term>."""
    while context:
        filled = (*context.evaluated, term, *parts(context.term)[len(context.evaluated) + 1 :])
        match context.term:
            case Invocation():
                term = Invocation(filled[0], filled[1], span=context.term.span)
            case Creation(name, _):
                term = Creation(name, filled)
        context = context.outer
    return term


def as_expression(term: Term) -> Expr:
    """The term as syntax that can be printed or checked. Call it within `deep_recursion`."""
    match term:
        case Value(cls, fields):
            return Creation(Name(cls.name), tuple([as_expression(each) for each in fields]))
        case Invocation(visitor, acceptor):
            return Invocation(as_expression(visitor), as_expression(acceptor))
        case Creation(name, arguments):
            return Creation(name, tuple([as_expression(each) for each in arguments]))


class Reduction:
    """A program on its way to a value. `steps` takes it there, and then `result` is set."""

    def __init__(self, program: CheckedProgram, limits: Limits = DEFAULT_LIMITS) -> None:
        self.result: Value | None = None
        self._program = program
        self._budget = Budget(limits)
        self._context: Context | None = None
        self._call: Call | None = None

    def steps(self) -> Iterator[Step]:
        """Each step in turn. Substitution recurses, so call this within `deep_syntax`."""
        term = substitute(self._program.syntax.main, {})
        while isinstance(redex := self._next_redex(term), Invocation):
            visitor, acceptor = redex.visitor, redex.acceptor
            choice = visitor.cls.dispatch(acceptor.cls)
            current, awaiting = self._call, self._context.call if self._context else None
            self._call = self._budget.spend(redex.span, current, awaiting)
            if choice.falls_through:
                self._budget.allow_fall_through(
                    visitor.cls.name, acceptor.cls.name, redex.span, current
                )
            values = dict(zip(visitor.cls.fields, visitor.fields, strict=True), acceptor=acceptor)
            term = substitute(choice.method.body, values)  # Rule 6
            yield Step(self._context, redex, choice, term)
        self.result = redex

    def _next_redex(self, term: Term) -> Invocation[Value] | Value:
        """Moves the hole from `term` to the next redex. With none left, gives the final value."""
        while True:
            context = self._context
            if not isinstance(term, Value):
                context = self._context = Context(term, [], context, self._call)
            elif context is None:
                return term
            else:
                context.evaluated.append(term)
                self._call = context.call
            subterms, values = parts(context.term), context.evaluated
            if len(values) < len(subterms):
                term = subterms[len(values)]
                continue
            self._context = context.outer
            match context.term:
                case Invocation():
                    return Invocation(values[0], values[1], span=context.term.span)
                case Creation(name, _):
                    term = Value(self._program.classes[name.text], tuple(values))


def evaluate(program: CheckedProgram, limits: Limits = DEFAULT_LIMITS) -> Value:
    """The value of the main expression."""
    reduction = Reduction(program, limits)
    with deep_syntax(program.syntax.span):
        for _ in reduction.steps():
            pass
    assert reduction.result is not None
    return reduction.result


def show_value(value: Value) -> str:
    """The expression that builds `value`. Keeps its own stack, so depth is no limit."""
    pieces: list[str] = []
    pending: list[Value | str] = [value]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
            continue
        pieces.append(f"new {item.cls.name}[")
        pending.append("]")
        for index in reversed(range(len(item.fields))):
            pending += (item.fields[index], ", ") if index else (item.fields[index],)
    return "".join(pieces)
