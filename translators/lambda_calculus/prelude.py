"""The standard definitions, which are in prelude.lam."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from translators.lambda_calculus.parser import parse
from translators.lambda_calculus.syntax import Abstraction, Application, Definition, Term, Variable
from visicalc.lalr.driver import beside
from visicalc.source import Span


def prelude_text() -> str:
    with open(beside(__file__, "prelude.lam"), encoding="utf-8") as file:
        return file.read()


@cache
def prelude_definitions() -> Mapping[str, Definition]:
    """In the order of the file, so each comes after those that it uses."""
    return {item.name: item for item in parse(prelude_text()) if isinstance(item, Definition)}


def standard_definition(name: str, use: Span) -> Definition:
    """A definition of the prelude with the span of its use, so that errors point into the file."""
    definition = prelude_definitions()[name]
    return replace(definition, term=_placed(definition.term, use), span=use)


def _placed(term: Term, span: Span) -> Term:
    match term:
        case Variable(name):
            return Variable(name, span=span)
        case Abstraction(parameter, body):
            return Abstraction(parameter, _placed(body, span), span=span)
        case Application(function, argument):
            parts = _placed(function, span), _placed(argument, span)
            return Application(*parts, keyword=term.keyword, span=span)
