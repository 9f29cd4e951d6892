"""Turns nodes back into terms to print. Both functions recurse; see `deep_syntax`."""

from __future__ import annotations

from translators.lambda_calculus.beta.nodes import App, Folded, Lam, Node, Var
from translators.lambda_calculus.beta.reducer import Hole
from translators.lambda_calculus.results import MOST_PARTS, Result, TooLarge, too_large
from translators.lambda_calculus.syntax import Abstraction, Application, Term, Variable
from visicalc.diagnostics import Diagnostic

MOST_PARTS_ON_A_LINE = 200_000


def as_folded_term(focus: Node, context: Hole | None) -> tuple[Term, Term]:
    """The whole term with its names still folded, and its subterm that is `focus`."""
    parts = context.depth if context else 0

    def convert(node: Node) -> Term:
        nonlocal parts
        parts += 1
        if parts > MOST_PARTS_ON_A_LINE:
            message = f"the term is past the limit of {MOST_PARTS_ON_A_LINE:,} parts for a trace"
            raise TooLarge(Diagnostic(message))
        if isinstance(node, App):
            return Application(convert(node.function), convert(node.argument))
        if isinstance(node, Lam):
            return Abstraction(node.parameter.name, convert(node.body))
        return Variable(node.name)

    whole = inner = convert(focus)
    while context:
        if isinstance(parent := context.parent, Lam):
            whole = Abstraction(parent.parameter.name, whole)
        elif context.is_argument:
            whole = Application(convert(parent.function), whole)
        else:
            whole = Application(whole, convert(parent.argument))
        context = context.outer
    return whole, inner


def as_result(term: Node) -> Result:
    """The term with every name unfolded."""
    result: Result = []

    def write(node: Node, binders: dict[Var, int | None]) -> None:
        if len(result) > MOST_PARTS:
            raise too_large()
        match node:
            case App():
                result.append(None)
                write(node.function, binders)
                write(node.argument, binders)
            case Lam(parameter=parameter):
                shadowed, binders[parameter] = binders.get(parameter), len(result)
                result.append(parameter.name)
                write(node.body, binders)
                binders[parameter] = shadowed
            case Var():
                position = binders.get(node)
                result.append(Variable(node.name) if position is None else position)
            case Folded():
                write(node.unfold(), {})

    write(term, {})
    return result
