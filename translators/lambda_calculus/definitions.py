r"""Reads a file, and finds the definition that each free name of its items stands for.

A definition is an abbreviation: it names its term for the items below it, and nothing that
surrounds a use can capture a variable of that term. So after `k = y`, `\y.k` is not the identity.
Nothing is expanded here, since a chain of definitions can double in size at each link.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from translators.lambda_calculus.fixed_points import FixedPoints
from translators.lambda_calculus.misreadings import find_misreadings
from translators.lambda_calculus.notation import PLAIN, Notation, Warn
from translators.lambda_calculus.numerals import church_numeral
from translators.lambda_calculus.parser import parse
from translators.lambda_calculus.prelude import prelude_definitions, standard_definition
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
    """Orders the items of a file. Those of the prelude have negative positions."""
    is_numeral: bool = False
    recursion: Span | None = None
    """The right side of its first recursive binding, if it has any."""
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
    meanings: dict[str, list[tuple[int, Linked]]]
    """Every definition of each name, with the position from which it holds."""
    span: Span

    def is_hidden(self, name: str, definition: Linked, term: Linked) -> bool:
        """Whether `name`, which once meant `definition`, means something else in `term`."""
        earlier = [each for start, each in self.meanings.get(name, ()) if start < term.position]
        return bool(earlier) and earlier[-1] is not definition


def read_file(
    source: Source, notation: Notation = PLAIN, warn: Warn | None = None, *, by_value: bool = False
) -> File:
    """Raises `StaticError` at a syntax error, or if there is no item at all.

    `warn` is told of each likely misreading. `by_value` chooses the combinator for `rec`.
    """
    items = parse(source, letters=notation.letters)
    if not items:
        hint = "write a term, such as `\\x.x`"
        raise StaticError(Diagnostic("the text is empty", Span(source, 0, 0), hint))
    file = File([], {}, {}, Span(source, 0, len(source.text)))
    scope = _Definitions(_Prelude(by_value=by_value) if notation.prelude else None)
    with deep_syntax(file.span):
        if notation.recursive or "rec" in source.text:
            fixed_points = FixedPoints(everywhere=notation.recursive, by_value=by_value)
            items = tuple([fixed_points.insert(item) for item in items])
        for position, item in enumerate(items, 1):
            if isinstance(item, Definition):
                file.definitions[item.name] = item
                linked = scope.define(item, position)
                file.meanings.setdefault(item.name, []).append((position, linked))
            else:
                file.terms.append(scope.link(Linked(item, "", position)))
        if warn:
            for warning in find_misreadings(items, notation):
                warn(warning)
    return file


def require_term(file: File) -> None:
    if not file.terms:
        last = max(file.definitions.values(), key=lambda definition: definition.span.end)
        end = last.span._replace(start=last.span.end)
        hint = f"add one on a line of its own, such as `{last.name}`"
        raise StaticError(Diagnostic("there are definitions, but no term", end, hint))


class _Definitions:
    """The definitions that are in scope so far."""

    def __init__(self, outer: _Definitions | None) -> None:
        self._outer = outer
        self._named: dict[str, Linked] = {}

    def define(self, definition: Definition, position: int) -> Linked:
        linked = self.link(Linked(definition.term, definition.name, position))
        # A definition such as `b = a` is only a second name for `a`.
        if isinstance(linked.term, Variable) and linked.uses:
            linked = linked.uses[linked.term.name]
        self._named[definition.name] = linked
        return linked

    def find(self, use: Variable) -> Linked | None:
        if use.name in self._named:
            return self._named[use.name]
        if self._outer:
            return self._outer.find(use)
        if use.name.isdecimal():
            self._named[use.name] = Linked(church_numeral(use), use.name, is_numeral=True)
        return self._named.get(use.name)

    def link(self, linked: Linked) -> Linked:
        bound: Counter[str] = Counter()

        def walk(term: Term, certain: bool, applied: bool = False) -> None:
            match term:
                case Variable(name):
                    if not bound[name] and (definition := self.find(term)):
                        linked.uses[name] = definition
                        linked.mentions.append(Mention(definition, certain))
                case Abstraction(parameter, body):
                    bound[parameter] += 1
                    walk(body, certain and applied)
                    bound[parameter] -= 1
                case Application(function, argument):
                    if term.keyword == "fix" and not linked.recursion:
                        linked.recursion = term.span
                    walk(function, certain, applied=True)
                    walk(argument, certain)

        walk(linked.term, certain=True)
        return linked


class _Prelude(_Definitions):
    """Makes each standard definition when it is first used."""

    def __init__(self, *, by_value: bool) -> None:
        super().__init__(None)
        self._fixed_points = FixedPoints(everywhere=False, by_value=by_value)
        names = prelude_definitions()
        self._unmade = {name: position for position, name in enumerate(names, -len(names))}

    def find(self, use: Variable) -> Linked | None:
        if position := self._unmade.pop(use.name, None):
            definition = self._fixed_points.in_definition(standard_definition(use.name, use.span))
            return self.define(definition, position)
        return super().find(use)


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
    """Sorts definitions so that each comes after those that it uses. Numerals come first."""
    return sorted(definitions, key=lambda each: (not each.is_numeral, each.position))
