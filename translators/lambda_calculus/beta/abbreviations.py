"""Turns a term of a file into nodes, in which defined names and numerals are folded."""

from __future__ import annotations

from collections import Counter
from functools import partial

from translators.lambda_calculus.beta.nodes import ABSTRACTION, App, Folded, Lam, Node, Variables
from translators.lambda_calculus.definitions import File, Linked, count_mentions, in_order
from translators.lambda_calculus.syntax import Abstraction, Application, Term, Variable
from visicalc.diagnostics import Diagnostic, LimitError

LARGEST_NUMERAL = 500_000
"""A numeral unfolds in full, since the translation's shorter spelling takes other steps."""


def as_node(file: File, term: Linked, variables: Variables) -> Node:
    """Recurses over the term; see `deep_syntax`."""
    return _Converter(file, term, variables).whole()


class _Converter:
    def __init__(self, file: File, term: Linked, variables: Variables) -> None:
        self._file = file
        self._term = term
        self._variables = variables
        self._folded: dict[tuple[str, Linked], Folded] = {}
        self._unfolded: dict[Linked, Node] = {}

    def whole(self) -> Node:
        for definition in in_order(count_mentions([self._term])):
            if not definition.is_numeral:
                self._unfolded[definition] = self._item(definition)
        return self._item(self._term)

    def _item(self, linked: Linked) -> Node:
        """A name that has been defined again would be misread in a trace, so it is unfolded."""
        variables = self._variables
        hidden = {
            name: variables.named(f"hidden {name}")
            for name, definition in linked.uses.items()
            if self._file.is_hidden(name, definition, self._term)
        }
        bound: Counter[str] = Counter()

        def convert(term: Term) -> Node:
            match term:
                case Variable(name):
                    if bound[name] or name not in linked.uses:
                        return variables.named(name)
                    return hidden.get(name) or self._fold(name, linked.uses[name])
                case Abstraction(parameter, body):
                    bound[parameter] += 1
                    inside = convert(body)
                    bound[parameter] -= 1
                    return Lam(variables.named(parameter), inside)
                case Application(function, argument):
                    return App(convert(function), convert(argument))

        node = convert(linked.term)
        for name, placeholder in hidden.items():
            node = variables.substitute(node, placeholder, self._unfold(linked.uses[name]))
        return node

    def _fold(self, name: str, definition: Linked) -> Folded:
        if (name, definition) not in self._folded:
            flags = ABSTRACTION if definition.is_numeral else self._unfolded[definition].flags
            unfold = partial(self._unfold, definition)
            self._folded[name, definition] = Folded(self._variables.named(name), flags, unfold)
        return self._folded[name, definition]

    def _unfold(self, definition: Linked) -> Node:
        if not definition.is_numeral:
            return self._unfolded[definition]
        if (number := int(definition.name)) > LARGEST_NUMERAL:
            message = f"this numeral is past the limit of {LARGEST_NUMERAL:,} for single steps"
            hint = "without --trace, --count and --strategy, a numeral may be much larger"
            raise LimitError(Diagnostic(message, definition.term.span, hint))
        f, x = self._variables.named("f"), self._variables.named("x")
        body: Node = x
        for _ in range(number):
            body = App(f, body)
        return Lam(f, Lam(x, body))
