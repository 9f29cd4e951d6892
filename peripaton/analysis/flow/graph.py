"""A graph of growing sets, solved by difference propagation.

Each expression has a `Slot`: the set of abstract values, or atoms, that it can have. When a slot
grows, only the atoms that it gained are sent to the slots and watchers that follow it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Mapping
from types import MappingProxyType
from typing import Any, TypeAlias

from peripaton.frontend.modules import Class

MOST_ATOMS = 48
"""A slot that would hold more is widened: of further values, it keeps only their classes."""

MOST_CLASSES = 150
"""Past this size it gets `UNKNOWN` instead, which bounds the traffic on each edge."""

_NO_SLOTS: Mapping[str, Slot] = MappingProxyType({})


class Atom(int):
    """Stands for the values that one expression creates in one context.

    It is a serial number, so sets of atoms hash quickly and iterate alike on every run.
    """

    cls: Class | None = None
    """None for a top: `UNSEEN` or `UNKNOWN`, which may be a value of any class."""
    held: Mapping[str, Slot] = _NO_SLOTS
    """Its fields, or the variables that it captured, or a box's content."""
    fields: Mapping[str, Slot] = _NO_SLOTS
    """The part of `held` that `e.x` can read."""
    made_from: Atom | None = None
    """If dispatch has told us the class of a top and no more, that top."""
    native: str | None = None
    """Its name, if it is a primitive or a function that has a summary."""
    is_direct = False
    """Whether top-level code creates it, itself or through methods that were copied for it."""
    is_widened = False
    """Whether it stands for values that were seen, but were too many to keep apart."""
    pool: Hashable = None
    """If set, it shares one copy of its methods with the other atoms that have this key."""
    birthplace: Any = None
    """For an anonymous visitor, the `Bindings` in which it was created."""
    alone: Slot
    """A fixed slot that holds only this atom."""


Atoms: TypeAlias = frozenset[Atom]
Watcher: TypeAlias = Callable[[Atoms], None]

NO_ATOMS: Atoms = frozenset()


class Slot:
    __slots__ = ("atoms", "followers", "is_fixed", "sent")

    def __init__(self, atoms: Atoms = NO_ATOMS, is_fixed: bool = False) -> None:
        self.atoms = atoms
        self.is_fixed = is_fixed
        """A fixed slot never grows, so nothing needs to follow it."""
        self.followers: list[Slot | Watcher] | None = None
        self.sent: Atoms | None = None
        """While it waits in the queue, the atoms that its followers already have."""


def new_atom(number: int, cls: Class | None) -> Atom:
    atom = Atom(number)
    atom.cls, atom.alone = cls, Slot(frozenset((atom,)), True)
    return atom


UNSEEN = new_atom(1, None)
"""A value from code that we do not see, such as the argument of a public function."""

UNKNOWN = new_atom(2, None)
"""A value of the program that we have lost track of."""

TOPS = frozenset((UNSEEN, UNKNOWN))
NOTHING = Slot(NO_ATOMS, True)


class OutOfBudget(Exception):
    """The analysis has done more work than the size of the program warrants."""


class Graph:
    def __init__(self, budget: float, widen: Callable[[Atoms], Atoms], lose: Watcher) -> None:
        """A full slot holds what `widen` gives for some atoms, and tells `lose` of those."""
        self.budget = budget
        self._widen, self._lose = widen, lose
        self._queue: deque[Slot] = deque()

    def spend(self, work: int) -> None:
        self.budget -= work
        if self.budget < 0:
            raise OutOfBudget

    def add(self, slot: Slot, atoms: Atoms) -> None:
        old = slot.atoms
        if atoms <= old:
            return
        lost = NO_ATOMS
        if len(old) + len(atoms) > MOST_ATOMS:
            atoms -= old
            if len(old) + len(atoms) > MOST_ATOMS:
                wide = self._widen(atoms) - old
                if len(old) + len(wide) > MOST_CLASSES:
                    wide = UNKNOWN.alone.atoms - old
                atoms, lost = wide, atoms - wide
        if atoms:
            slot.atoms = old | atoms if old else atoms
            if slot.followers and slot.sent is None:
                slot.sent = old
                self._queue.append(slot)
        if lost:
            self._lose(lost)

    def link(self, source: Slot, target: Slot) -> None:
        """All that is ever in `source` will be in `target`."""
        if source.followers:
            source.followers.append(target)
        elif not source.is_fixed:
            source.followers = [target]
        if not source.atoms <= target.atoms:
            self.add(target, source.atoms)

    def watch(self, slot: Slot, watcher: Watcher) -> None:
        """Calls `watcher` with the slot's atoms, and later with those that it gains."""
        if slot.followers:
            slot.followers.append(watcher)
        elif not slot.is_fixed:
            slot.followers = [watcher]
        if atoms := slot.atoms if slot.sent is None else slot.sent:
            watcher(atoms)

    def joined(self, slots: list[Slot]) -> Slot:
        first, *others = dict.fromkeys(slots)
        if not others:
            return first
        result = Slot()
        for slot in (first, *others):
            self.link(slot, result)
        return result

    def filtered(
        self,
        slot: Slot,
        keeps: Callable[[Class], bool],
        instead_of_top: Callable[[Atom], Atoms] | None = None,
    ) -> Slot:
        """The atoms of `slot` whose classes pass a test. By default its tops pass too."""
        result = Slot()

        def sift(atoms: Atoms) -> None:
            self.add(result, frozenset([a for a in atoms if a.cls and keeps(a.cls)]))
            for top in atoms & TOPS:
                self.add(result, instead_of_top(top) if instead_of_top else top.alone.atoms)

        self.watch(slot, sift)
        result.is_fixed = slot.is_fixed
        return result

    def solve(self) -> None:
        queue, add = self._queue, self.add
        while queue:
            slot = queue.popleft()
            assert slot.sent is not None
            assert slot.followers
            gained, slot.sent = slot.atoms - slot.sent, None
            self.spend(len(slot.followers))
            # A follower that joins during the loop is given all the atoms as it joins.
            for follower in slot.followers[:]:
                if not isinstance(follower, Slot):
                    follower(gained)
                elif not gained <= follower.atoms:
                    add(follower, gained)
