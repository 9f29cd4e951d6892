r"""Finds what each free name of a file's items stands for.

A definition is an abbreviation: it names its term for the items below it, and nothing that
surrounds a use can capture a variable of that term. So after `k = y`, `\y.k` is not the identity.
Nothing is expanded here, since a chain of definitions can double in size at each link.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from translators.lambda_calculus.numerals import church_numeral
from translators.lambda_calculus.parser import parse
from translators.lambda_calculus.syntax import Abstraction, Application, Definition, Term, Variable
from visicalc.diagnostics import Diagnostic, StaticError
from visicalc.limits import deep_syntax
from visicalc.source import Source, Span


@dataclass(eq=False, slots=True)
class Linked:
    """A term, with the definitions that it uses."""

    term: Term
    name: str = ""
    """Its name, if it is a definition itself."""
    position: int = 0
    """Greater than the position of all that it uses."""
    uses: dict[str, Linked] = field(default_factory=dict, repr=False)
    mentions: list[Mention] = field(default_factory=list, repr=False)


class Mention(NamedTuple):
    definition: Linked
    certain: bool
    """Whether evaluating the term by value is sure to evaluate this mention."""


class File(NamedTuple):
    terms: list[Linked]
    definitions: dict[str, Definition]
    """The last definition of each name."""
    span: Span


def read_file(source: Source) -> File:
    """Raises `StaticError` at a syntax error, or if there is no item at all."""
    items = parse(source)
    if not items:
        hint = "write a term, such as `\\x.x`"
        raise StaticError(Diagnostic("the text is empty", Span(source, 0, 0), hint))
    file = File([], {}, Span(source, 0, len(source.text)))
    in_scope: dict[str, Linked] = {}
    with deep_syntax(file.span):
        for position, item in enumerate(items, 1):
            if isinstance(item, Definition):
                file.definitions[item.name] = item
                in_scope[item.name] = _link(Linked(item.term, item.name, position), in_scope)
            else:
                file.terms.append(_link(Linked(item, "", position), in_scope))
    return file


def require_term(file: File) -> None:
    if not file.terms:
        last = max(file.definitions.values(), key=lambda definition: definition.span.end)
        end = last.span._replace(start=last.span.end)
        hint = f"add one on a line of its own, such as `{last.name}`"
        raise StaticError(Diagnostic("there are definitions, but no term", end, hint))


def _link(linked: Linked, in_scope: dict[str, Linked]) -> Linked:
    bound: Counter[str] = Counter()

    def walk(term: Term, certain: bool, applied: bool = False) -> None:
        match term:
            case Variable(name) if not bound[name]:
                if name.isdecimal() and name not in in_scope:
                    in_scope[name] = Linked(church_numeral(term), name)
                if name in in_scope:
                    linked.uses[name] = in_scope[name]
                    linked.mentions.append(Mention(in_scope[name], certain))
            case Variable():
                pass
            case Abstraction(parameter, body):
                bound[parameter] += 1
                walk(body, certain and applied)
                bound[parameter] -= 1
            case Application(function, argument):
                walk(function, certain, applied=True)
                walk(argument, certain)

    walk(linked.term, certain=True)
    # Another name for a definition is that definition.
    if linked.name and isinstance(linked.term, Variable) and linked.uses:
        return linked.uses[linked.term.name]
    return linked


def count_mentions(terms: Sequence[Linked], *, only_certain: bool = False) -> Counter[Linked]:
    """How often each definition is mentioned by `terms` and by the definitions that they reach."""
    counts: Counter[Linked] = Counter()
    pending = list(terms)
    while pending:
        for definition, certain in pending.pop().mentions:
            if certain or not only_certain:
                if definition not in counts:
                    pending.append(definition)
                counts[definition] += 1
    return counts


def in_order(definitions: Collection[Linked]) -> list[Linked]:
    """Each after all that it uses."""
    return sorted(definitions, key=lambda definition: definition.position)
