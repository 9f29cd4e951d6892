"""Featherweight Java's small-step semantics, by value and from left to right.

    R-Field (rule 28)   X<new C(v...).fi>       ->  X<vi>
                        if fields-fj(C) = f...

    R-Invk (rule 29)    X<new C(v...).m(w...)>  ->  X<e[this, x... := new C(v...), w...]>
                        if mbody(C, m) = (x..., e)

    R-Cast              X<(D) new C(v...)>      ->  X<new C(v...)>
                        if C is a subtype of D

    X ::= <>  |  X.f  |  X.m(e...)  |  v.m(v..., X, e...)  |  new C(v..., X, e...)  |  (C) X

A well-typed program can get stuck only at a cast, which we report as a run-time error.

As in `visicalc.semantics`, the evaluation context X is a linked list on the heap, so it may be of
any depth. The search for the next redex resumes at its hole, not at the root of the term. The
limits count method calls, which are FJ's invocations.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from translators.featherweight_java.checker import CheckedProgram, check_source
from translators.featherweight_java.classes import Class, ClassTable
from translators.featherweight_java.syntax import THIS, Cast, Expr, FieldAccess, MethodCall
from translators.featherweight_java.syntax_errors import PROGRAM_FORM
from visicalc.diagnostics import Diagnostic, RunError, StaticError
from visicalc.diagnostics.wording import quoted
from visicalc.limits import DEFAULT_LIMITS, Limits, deep_syntax
from visicalc.limits.budget import Budget, Call, waiting_calls
from visicalc.source import Source
from visicalc.syntax import Creation, Variable


@dataclass(slots=True, eq=False)
class Value:
    """`new C(v...)`: a creation that is known to hold no redex."""

    cls: Class
    fields: Sequence[Value]


Compound: TypeAlias = FieldAccess["Term"] | MethodCall["Term"] | Creation["Term"] | Cast["Term"]
Term: TypeAlias = Compound | Value
"""A closed expression."""


@dataclass(slots=True, eq=False)
class Context:
    """One layer of X. The first `parts` of `term` are `evaluated`, and the next is the hole."""

    term: Compound
    parts: tuple[Term, ...]
    evaluated: list[Value]
    outer: Context | None
    call: Call | None
    """The call whose method `term` came from."""


def parts(term: Compound) -> tuple[Term, ...]:
    """The subterms, in the order of evaluation."""
    match term:
        case MethodCall():
            return (term.receiver, *term.arguments)
        case FieldAccess():
            return (term.receiver,)
        case Creation():
            return term.arguments
        case Cast():
            return (term.operand,)


def substitute(expr: Expr, values: Mapping[str, Value]) -> Term:
    match expr:
        case Variable():
            return values[expr.name]
        case MethodCall():
            arguments = tuple([substitute(each, values) for each in expr.arguments])
            receiver = substitute(expr.receiver, values)
            return MethodCall(receiver, expr.method, arguments, span=expr.span)
        case FieldAccess():
            return FieldAccess(substitute(expr.receiver, values), expr.field)
        case Creation():
            arguments = tuple([substitute(each, values) for each in expr.arguments])
            return Creation(expr.class_name, arguments)
        case Cast():
            return Cast(expr.target, substitute(expr.operand, values), expr.operator)


def contract(table: ClassTable, term: Compound, values: Sequence[Value]) -> Term | None:
    """What `term` becomes once its parts are `values`. None for a cast that fails."""
    match term:
        case MethodCall():  # Rule 29, R-Invk
            method = table.method(values[0].cls, term.method.text)
            assert method is not None
            names = [THIS, *[parameter.name.text for parameter in method.parameters]]
            return substitute(method.body, dict(zip(names, values, strict=True)))
        case FieldAccess():  # Rule 28, R-Field
            return values[0].fields[values[0].cls.positions[term.field.text]]
        case Creation():  # It is a value already, so this is no step.
            return Value(table.classes[term.class_name.text], values)
        case Cast():  # R-Cast
            is_instance = values[0].cls.is_subtype_of(table.classes[term.target.text])
            return values[0] if is_instance else None


class FeatherweightReduction:
    """Reduces a program's main expression. `result` is set when `redexes` is exhausted."""

    def __init__(self, program: CheckedProgram, limits: Limits = DEFAULT_LIMITS) -> None:
        if program.syntax.main is None:
            end = len(program.syntax.span.text.rstrip())
            place = program.syntax.span._replace(start=end, end=end)
            raise StaticError(Diagnostic("the program has no main expression", place, PROGRAM_FORM))
        self.result: Value | None = None
        self._main, self._table, self._budget = program.syntax.main, program.table, Budget(limits)

    def redexes(self) -> Iterator[tuple[Context, Term | None]]:
        """Each redex, as a layer whose parts are all evaluated, with the term that replaces it.

        That term is None for a cast that fails, and `RunError` is raised next. Substitution
        recurses over a method's body, so call this inside `deep_syntax`.
        """
        term = substitute(self._main, {})
        context: Context | None = None
        call: Call | None = None
        while True:
            if not isinstance(term, Value):
                context = Context(term, parts(term), [], context, call)
            elif context is None:
                self.result = term
                return
            else:
                context.evaluated.append(term)
                call = context.call
            subterms, values = context.parts, context.evaluated
            while len(values) < len(subterms):
                term = subterms[len(values)]
                if not isinstance(term, Value):
                    break
                values.append(term)
            else:
                layer, redex, context = context, context.term, context.outer
                if isinstance(redex, MethodCall):
                    call = self._budget.spend(redex.span, call, context.call if context else None)
                contractum = contract(self._table, redex, values)
                if not isinstance(redex, Creation):
                    yield layer, contractum
                if contractum is None:
                    assert isinstance(redex, Cast)
                    raise _failed_cast(redex, values[0], call)
                term = contractum


def _failed_cast(cast: Cast[Term], value: Value, call: Call | None) -> RunError:
    found, target = quoted(value.cls.name), quoted(cast.target.text)
    message = f"the cast fails: the value has class {found}, which is not a subclass of {target}"
    return RunError(Diagnostic(message, cast.operator, calls=waiting_calls(call)))


def evaluate(program: CheckedProgram, limits: Limits = DEFAULT_LIMITS) -> Value:
    """The value of the main expression."""
    reduction = FeatherweightReduction(program, limits)
    with deep_syntax(program.syntax.span):
        for _ in reduction.redexes():
            pass
    assert reduction.result is not None
    return reduction.result


def show_value(value: Value) -> str:
    """The expression that builds `value`. Uses an explicit stack, so any depth will do."""
    pieces = [f"new {value.cls.name}("]
    unfinished = [iter(value.fields)]
    while unfinished:
        if field := next(unfinished[-1], None):
            pieces.append(f"{', ' if pieces[-1] == ')' else ''}new {field.cls.name}(")
            unfinished.append(iter(field.fields))
        else:
            pieces.append(")")
            unfinished.pop()
    return "".join(pieces)


def run_source(source: Source | str, limits: Limits = DEFAULT_LIMITS) -> str:
    """What `run` prints for an FJ program."""
    program = check_source(Source(source) if isinstance(source, str) else source)
    return show_value(evaluate(program, limits))
