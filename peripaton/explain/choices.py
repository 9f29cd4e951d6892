"""Where the paper's asymmetric dispatch makes a choice that symmetric dispatch could not.

A method *applies* if the visitor is an instance of the class that declares it (its owner), and the
acceptor is an instance of the class that it accepts. Symmetric multimethods (Millstein and Leavens,
in the paper's section 1.1) need one applicable method that is the most specific in both arguments.
Rules 9-13 take the one that is most specific in the acceptor. So another applicable method can only
*rival* it by having a more specific owner.
"""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator
from typing import Any

from peripaton.explain.naming import AnyClass
from visicalc.classes import Choice


def rivals(visitor: AnyClass, acceptor: AnyClass) -> list[Choice[Any]]:
    """The applicable methods, other than the chosen one, that no method beats on both arguments."""
    chosen = visitor.dispatch(acceptor)
    lineage = list(acceptor.lineage())
    distance = {cls: index for index, cls in enumerate(lineage)}
    found: list[Choice[Any]] = []
    best = len(lineage)
    for owner in visitor.lineage():
        if owner is chosen.owner:
            break
        nearest = min([distance.get(accepted, best) for accepted in owner.methods], default=best)
        if nearest < best:
            best = nearest
            found.append(Choice(owner, lineage[nearest]))
    return found


def methods_of(visitor: AnyClass) -> list[Choice[Any]]:
    """The methods that a class declares, or inherits and does not override. The root's is first."""
    owners = {each: owner for owner in reversed([*visitor.lineage()]) for each in owner.methods}
    return [Choice(owner, accepted) for accepted, owner in owners.items()]


class Hierarchy:
    """A tree of classes: those given, their ancestors, and every class that a method accepts."""

    def __init__(self, classes: Iterable[AnyClass]) -> None:
        self.children: dict[AnyClass, list[AnyClass]] = {}
        pending = list(classes)
        for wanted in pending:
            child: AnyClass | None = None
            for cls in wanted.lineage():
                is_new = cls not in self.children
                self.children.setdefault(cls, []).extend([child] if child else [])
                if not is_new:
                    break
                pending += cls.methods
                child = cls
        self.classes: list[AnyClass] = []
        """In pre-order, so the subtree of `cls` is the slice `[_first[cls] : _end[cls]]`."""
        self.depth: dict[AnyClass | None, int] = {None: -1}
        stack = [cls for cls in self.children if cls.parent is None]
        while stack:
            self.classes.append(cls := stack.pop())
            self.depth[cls] = self.depth[cls.parent] + 1
            stack += reversed(self.children[cls])
        self._first = {cls: index for index, cls in enumerate(self.classes)}
        self._end: dict[AnyClass, int] = {}
        for cls in reversed(self.classes):
            below = self.children[cls]
            self._end[cls] = self._end[below[-1]] if below else self._first[cls] + 1

    def conflicts(self) -> Iterator[tuple[AnyClass, AnyClass]]:
        """The pairs of visitor and acceptor where ambiguity begins, without trying every pair.

        In such a pair, the visitor declares a method for an ancestor of the acceptor, and inherits
        one for the acceptor itself. Every other ambiguous pair is made of subclasses of these.
        """
        path: list[AnyClass] = []
        inherited: list[int] = []
        """The sorted pre-order positions of the classes that the visitor's ancestors accept."""
        for visitor in self.classes:
            while path and path[-1] is not visitor.parent:
                for accepted in path.pop().methods:
                    del inherited[bisect_left(inherited, self._first[accepted])]
            covered = 0
            for general in sorted(visitor.methods, key=self._first.__getitem__):
                index = bisect_left(inherited, max(self._first[general], covered))
                covered = max(covered, self._end[general])
                while index < len(inherited) and inherited[index] < self._end[general]:
                    if (acceptor := self.classes[inherited[index]]) not in visitor.methods:
                        yield visitor, acceptor
                    index = bisect_left(inherited, inherited[index] + 1)
            path.append(visitor)
            for accepted in visitor.methods:
                insort(inherited, self._first[accepted])
