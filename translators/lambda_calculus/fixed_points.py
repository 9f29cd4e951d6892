r"""Turns recursive bindings into uses of a fixed-point combinator.

`rec f = e` becomes `f = Y \f.e`. Call by value needs Z in place of Y. The combinator is written
out, so it does not matter what the source itself calls `Y`. A binding that does not use its own
name needs no combinator, and gets none.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from translators.lambda_calculus.prelude import standard_definition
from translators.lambda_calculus.syntax import (
    Abstraction,
    Application,
    Definition,
    Item,
    Term,
    Variable,
)


class FixedPoints:
    """Rewrites items. It recurses over them, so the caller must provide `deep_syntax`."""

    def __init__(self, *, everywhere: bool, by_value: bool) -> None:
        """With `everywhere`, a binding need not say `rec` to be recursive."""
        self._everywhere = everywhere
        self._combinator = "Z" if by_value else "Y"
        self._is_used: defaultdict[str, list[bool]] = defaultdict(list)
        """For each name, whether each of its binders in scope has been used, innermost last."""

    def insert(self, item: Item) -> Item:
        return self.in_definition(item) if isinstance(item, Definition) else self._term(item)

    def in_definition(self, item: Definition) -> Definition:
        return replace(item, term=self._right_side(item.name, item.term, item.recursive))

    def _term(self, term: Term) -> Term:
        match term:
            case Variable(name):
                if binders := self._is_used.get(name):
                    binders[-1] = True
                return term
            case Abstraction(parameter, body):
                return Abstraction(parameter, self._in_scope(parameter, body)[0], span=term.span)
            case Application(function, argument):
                if term.keyword and isinstance(function, Abstraction):
                    argument = self._right_side(function.parameter, argument, term.keyword == "rec")
                else:
                    argument = self._term(argument)
                function = self._term(function)
                return Application(function, argument, keyword=term.keyword, span=term.span)

    def _in_scope(self, name: str, term: Term) -> tuple[Term, bool]:
        """`term` rewritten under a binder of `name`, and whether it uses that binder."""
        self._is_used[name].append(False)
        return self._term(term), self._is_used[name].pop()

    def _right_side(self, name: str, term: Term, says_rec: bool) -> Term:
        if not (says_rec or self._everywhere):
            return self._term(term)
        body, uses_itself = self._in_scope(name, term)
        if not uses_itself:
            return body
        combinator = standard_definition(self._combinator, term.span).term
        function = Abstraction(name, body, span=term.span)
        return Application(combinator, function, keyword="fix", span=term.span)
