r"""Finds and contracts one redex after another, in the order of a strategy.

The reducer holds the term as a zipper: a subterm in focus, and the context round it. The search
for the next redex goes on from the last one, and so does not slow down as the context grows.
"""

from __future__ import annotations

from typing import NamedTuple

from translators.lambda_calculus.beta.nodes import (
    ABSTRACTION,
    ANY_REDEX,
    HEAD_REDEX,
    WEAK_REDEX,
    App,
    Folded,
    Lam,
    Node,
    Variables,
)
from translators.lambda_calculus.notation import Strategy
from visicalc.diagnostics import Diagnostic, LimitError
from visicalc.limits import out_of_steps

MOST_LEVELS = 1_000_000
"""A term that grows without end gets deeper without end, so this limit also bounds memory."""


class _Order(NamedTuple):
    wanted: int
    """The flag of a term in which the strategy has a step to take."""
    is_outermost: bool
    """Whether a redex goes before the redexes inside it."""


_ORDERS: dict[Strategy, _Order] = {
    "normal": _Order(ANY_REDEX, is_outermost=True),
    "applicative": _Order(ANY_REDEX, is_outermost=False),
    "name": _Order(HEAD_REDEX, is_outermost=True),
    "value": _Order(WEAK_REDEX, is_outermost=False),
}


class Hole:
    """The innermost layer of a context: `parent`, with the focus in place of one of its parts."""

    __slots__ = ("bound", "depth", "is_argument", "outer", "parent")

    def __init__(self, parent: Lam | App, is_argument: bool, outer: Hole | None) -> None:
        self.parent = parent
        self.is_argument = is_argument
        self.outer = outer
        self.depth: int = outer.depth + 1 if outer else 1
        self.bound: int = outer.bound if outer else 0
        """The variables that the whole context binds."""
        if type(parent) is Lam:
            self.bound |= parent.parameter.free

    def filled(self, node: Node) -> Node:
        parent = self.parent
        if isinstance(parent, Lam):
            return Lam(parent.parameter, node)
        return App(parent.function, node) if self.is_argument else App(node, parent.argument)


class BetaReducer:
    """Call `find`, and while it is true, `advance`. Substitution recurses; see `deep_syntax`."""

    def __init__(
        self, term: Node, variables: Variables, strategy: Strategy, max_steps: int | None
    ) -> None:
        self.focus = term
        self.context: Hole | None = None
        self.steps = 0
        self._variables = variables
        self._order = _ORDERS[strategy]
        self._max_steps = max_steps

    def whole(self) -> Node:
        node, hole = self.focus, self.context
        while hole:
            node, hole = hole.filled(node), hole.outer
        return node

    def find(self) -> bool:
        """Focuses on the next redex, or on the name that must be unfolded to reach it.

        If no step is left, it focuses on the whole term and returns False.
        """
        node, hole = self.focus, self.context
        wanted, is_outermost = self._order
        # A function that has become an abstraction has made its parent a redex.
        if is_outermost and hole and node.flags & ABSTRACTION:
            node, hole = hole.filled(node), hole.outer
        while hole and not node.flags & wanted:
            node, hole = hole.filled(node), hole.outer
        while node.flags & wanted:
            if type(node) is App:
                function = node.function
                may_look_inside = not (is_outermost and function.flags & ABSTRACTION)
                if may_look_inside and function.flags & wanted:
                    hole, node = Hole(node, False, hole), function
                elif may_look_inside and node.argument.flags & wanted:
                    hole, node = Hole(node, True, hole), node.argument
                else:
                    if type(function) is Folded:
                        hole, node = Hole(node, False, hole), function
                    break
            elif type(node) is Lam:
                hole, node = Hole(node, False, hole), node.body
            else:
                break
        self.focus, self.context = node, hole
        return bool(hole or node.flags & wanted)

    def advance(self) -> bool:
        """Contracts the redex in focus and returns True, or unfolds the name and returns False."""
        node = self.focus
        if self.steps == self._max_steps:
            raise out_of_steps(self.steps, None, ())
        if type(node) is Folded:
            self._unfold(node)
            return False
        assert type(node) is App
        function = node.function
        assert type(function) is Lam
        self.focus = self._variables.substitute(function.body, function.parameter, node.argument)
        self.steps += 1
        if self.focus.height + (self.context.depth if self.context else 0) > MOST_LEVELS:
            message = f"the term has grown past the limit of {MOST_LEVELS:,} levels of nesting"
            raise LimitError(Diagnostic(message))
        return True

    def _unfold(self, name: Folded) -> None:
        """Binders round the name are renamed, if they would capture a variable of its term."""
        term = name.unfold()
        if not (self.context and self.context.bound & term.free):
            self.focus = term
            return
        # Substitution does the renaming. It starts at the outermost binder that would capture.
        placeholder = self._variables.named("the name to unfold")
        node: Node = placeholder
        hole: Hole | None = self.context
        while hole and hole.bound & term.free:
            node, hole = hole.filled(node), hole.outer
        self.focus, self.context = self._variables.substitute(node, placeholder, term), hole
