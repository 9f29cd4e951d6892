r"""Terms in the form that the reducer works on, and capture-avoiding substitution.

A node never changes, so terms share their parts. It knows its free variables and where it has
redexes. Substitution and the search for the next redex use that to skip whole subterms, so a step
costs about as much as the paths that it rewrites, however large the term is.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeAlias

# The bits of a node's `flags`.
HEAD_REDEX = 1
r"""It has a redex that is neither under a `\` nor in an argument."""
WEAK_REDEX = 2
r"""It has a redex that is not under a `\`."""
ANY_REDEX = 4
ABSTRACTION = 8
"""It is an abstraction, or the name of one."""

_IS_REDEX = HEAD_REDEX | WEAK_REDEX | ANY_REDEX
_REDEX_IN_ARGUMENT = WEAK_REDEX | ANY_REDEX

_TALLEST_UNREMEMBERED = 8
"""Substitution remembers its result for taller nodes, so that it keeps shared parts shared."""


class Var:
    """There is one for each name. A set of variables is an integer, with a bit for each."""

    __slots__ = ("flags", "free", "height", "name")

    def __init__(self, name: str, bit: int) -> None:
        self.name = name
        self.free = bit
        self.flags = self.height = 0


class Lam:
    __slots__ = ("body", "flags", "free", "height", "parameter")

    def __init__(self, parameter: Var, body: Node) -> None:
        self.parameter = parameter
        self.body = body
        self.free: int = body.free & ~parameter.free
        self.flags: int = body.flags & ANY_REDEX | ABSTRACTION
        self.height: int = body.height + 1


class App:
    __slots__ = ("argument", "flags", "free", "function", "height")

    def __init__(self, function: Node, argument: Node) -> None:
        self.function = function
        self.argument = argument
        self.free: int = function.free | argument.free
        flags, left, right = function.flags, function.height, argument.height
        self.flags: int = (
            _IS_REDEX if flags & ABSTRACTION else flags | argument.flags & _REDEX_IN_ARGUMENT
        )
        self.height: int = (left if left > right else right) + 1


class Folded:
    """A defined name or a numeral, with the flags of the term that `unfold` gives.

    Its name counts as a free variable, so substitution never puts it under a binder of that name.
    """

    __slots__ = ("flags", "free", "height", "name", "unfold")

    def __init__(self, variable: Var, flags: int, unfold: Callable[[], Node]) -> None:
        self.name = variable.name
        self.free = variable.free
        self.flags = flags
        self.height = 0
        self.unfold = cache(unfold)


Node: TypeAlias = Var | Lam | App | Folded


class Renaming(NamedTuple):
    old: str
    new: str


class Variables:
    """The variables of one reduction, and the operations that may need fresh ones."""

    def __init__(self) -> None:
        self.renamings: dict[Renaming, None] = {}
        """The binders renamed so far, as an ordered set. Whoever reads it may clear it."""
        self._named: dict[str, Var] = {}

    def named(self, name: str) -> Var:
        if name not in self._named:
            self._named[name] = Var(name, 1 << len(self._named))
        return self._named[name]

    def substitute(self, body: Node, variable: Var, value: Node) -> Node:
        """`body[variable := value]`. Recurses over `body`; see `deep_syntax`."""
        return self._replace(body, variable.free, value, {}) if body.free & variable.free else body

    def rename(self, binder: Lam, avoided: int) -> Lam:
        """`binder` with its parameter numbered, so that it is none of the variables `avoided`."""
        old, body = binder.parameter, binder.body
        stem, number = old.name.rstrip("0123456789") or "x", 1
        while (new := self.named(f"{stem}{number}")).free & (avoided | body.free):
            number += 1
        self.renamings[Renaming(old.name, new.name)] = None
        return Lam(new, self.substitute(body, old, new))

    def _replace(self, node: Node, bit: int, value: Node, done: dict[Node, Node]) -> Node:
        """The variable `bit` must be free in `node`."""
        if type(node) is App:
            is_tall = node.height > _TALLEST_UNREMEMBERED
            if is_tall and node in done:
                return done[node]
            function, argument = node.function, node.argument
            result = App(
                self._replace(function, bit, value, done) if function.free & bit else function,
                self._replace(argument, bit, value, done) if argument.free & bit else argument,
            )
            if is_tall:
                done[node] = result
            return result
        if type(node) is Lam:
            if node.parameter.free & value.free:
                node = self.rename(node, value.free)
            return Lam(node.parameter, self._replace(node.body, bit, value, done))
        return value
