r"""Terms to text, with the fewest parentheses. Parsing the text gives the same term.

An abstraction needs parentheses only where something follows it: `f (\x.x) \y.y`.
The printer keeps its own stack, so depth is no limit.
"""

from __future__ import annotations

from translators.lambda_calculus.syntax import Abstraction, Application, Term, Variable

_MARK = "\0"
"""Stands on either side of the marked subterm. No name can hold it."""


def print_term(term: Term) -> str:
    return _print(term, None)


def print_around(term: Term, marked: Term | None) -> tuple[str, str, str]:
    """The text before the subterm `marked`, its own text, and the text after it.

    `marked` is a variable or an application, and that very object occurs once in `term`.
    """
    before, _, rest = _print(term, marked).partition(_MARK)
    inside, _, after = rest.partition(_MARK)
    return before, inside, after


def _print(term: Term, marked: Term | None) -> str:
    pieces: list[str] = []
    # Texts, and terms that need no parentheses of their own.
    pending: list[Term | str] = [term]
    while pending:
        match part := pending.pop():
            case str():
                pieces.append(part)
            case Application():
                _push_application(part, pending, marked)
            case Variable():
                pieces.append(_MARK + part.name + _MARK if part is marked else part.name)
            case Abstraction():
                pieces.append(f"\\{part.parameter}.")
                pending.append(part.body)
    return "".join(pieces)


def _push_application(term: Application, pending: list[Term | str], marked: Term | None) -> None:
    """Pushes the arguments from last to first, and then the function that they are given to."""
    rest: Term = term
    has_mark = False
    while isinstance(rest, Application):
        if rest is marked:
            has_mark = True
            pending.append(_MARK)
        argument = rest.argument
        is_bare = isinstance(argument, Variable) or (
            rest is term and isinstance(argument, Abstraction)
        )
        pending += (argument, " ") if is_bare else (")", argument, " (")
        rest = rest.function
    pending += (rest,) if isinstance(rest, Variable) else (")", rest, "(")
    if has_mark:
        pending.append(_MARK)
