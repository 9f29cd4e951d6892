"""Notices when a reduction comes back to a term that it has passed, and so can never end."""

from __future__ import annotations

from collections.abc import Hashable

from translators.lambda_calculus.beta.nodes import App, Folded, Lam, Node, Var
from visicalc.diagnostics import Diagnostic, LimitError
from visicalc.diagnostics.wording import counted

_MOST_DIGITS_UNFOLDED = 3
"""A longer numeral is compared by name, since it may be too large to unfold."""


class ComesBack(LimitError):
    """A term reduces to itself."""


class _TooLarge(Exception):
    pass


class Repeats:
    """Compares terms up to the names of binders and the folding of definitions.

    Each nameless term gets a number (hash-consing), so equal terms have equal numbers.
    """

    def __init__(self, most_parts: int) -> None:
        """A term with more than `most_parts` parts that were not met before is not compared."""
        self._most_parts = self._parts_left = most_parts
        self._numbers: dict[Hashable, int] = {}
        self._known: dict[Node, int] = {}
        self._steps: dict[int, int] = {}

    def check(self, term: Node, step: int) -> None:
        """Raises `ComesBack` if an earlier step gave this term. Recurses; see `deep_syntax`."""
        self._parts_left = self._most_parts
        try:
            first = self._steps.setdefault(self._number(term, {}, 0, 0), step)
        except _TooLarge:
            return
        if first != step:
            message = f"the term comes back to itself after {counted(step - first, 'step')}"
            raise ComesBack(Diagnostic(message))

    def _number(self, node: Node, levels: dict[Var, int], bound: int, depth: int) -> int:
        """`levels` gives the depth of the binder of each variable in the set `bound`."""
        ignores_context = not node.free & bound
        if ignores_context and node in self._known:
            return self._known[node]
        self._parts_left -= 1
        if self._parts_left < 0:
            raise _TooLarge
        shape: Hashable
        match node:
            case App():
                function = self._number(node.function, levels, bound, depth)
                shape = function, self._number(node.argument, levels, bound, depth)
            case Lam(parameter=parameter):
                shadowed, levels[parameter] = levels.get(parameter, 0), depth
                shape = (self._number(node.body, levels, bound | parameter.free, depth + 1),)
                levels[parameter] = shadowed
            case Var():
                shape = node.name if ignores_context else depth - levels[node]
            case Folded(name=name) if name.isdecimal() and len(name) > _MOST_DIGITS_UNFOLDED:
                shape = node
            case Folded():
                return self._number(node.unfold(), {}, 0, 0)
        number = self._numbers.setdefault(shape, len(self._numbers))
        if ignores_context:
            self._known[node] = number
        return number
