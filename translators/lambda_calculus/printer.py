r"""Terms to text, with the fewest parentheses. Parsing the text gives the same term.

An abstraction needs parentheses only where something follows it: `f (\x.x) \y.y`.
"""

from __future__ import annotations

from translators.lambda_calculus.syntax import Abstraction, Application, Term, Variable


def print_term(term: Term) -> str:
    """Keeps its own stack, so depth is no limit."""
    pieces: list[str] = []
    # Texts, and terms that reach to a closing parenthesis or the end.
    pending: list[Term | str] = [term]
    while pending:
        match part := pending.pop():
            case str():
                pieces.append(part)
            case Application():
                _push_application(part, pending)
            case Variable():
                pieces.append(part.name)
            case Abstraction():
                pieces.append(f"\\{part.parameter}.")
                pending.append(part.body)
    return "".join(pieces)


def _push_application(term: Application, pending: list[Term | str]) -> None:
    last, rest = term.argument, term.function
    pending += (")", last, " (") if isinstance(last, Application) else (last, " ")
    while isinstance(rest, Application):
        argument, rest = rest.argument, rest.function
        pending += (argument.name, " ") if isinstance(argument, Variable) else (")", argument, " (")
    pending += (rest.name,) if isinstance(rest, Variable) else (")", rest, "(")
