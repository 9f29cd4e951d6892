"""What may become of a value that unseen code gets hold of, or that we lose track of."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

from peripaton.analysis.flow.calls import Calls
from peripaton.analysis.flow.catalogue import Body, Catalogue
from peripaton.analysis.flow.contexts import Activation
from peripaton.analysis.flow.graph import UNKNOWN, UNSEEN, Atom, Atoms, Slot
from peripaton.analysis.flow.values import BOX


class Escapes(Calls, ABC):
    def __init__(self, catalogue: Catalogue, budget: float) -> None:
        super().__init__(catalogue, budget)
        self._escaped: dict[Atom, set[Atom]] = {UNSEEN: set(), UNKNOWN: set()}
        self._escaping: dict[Atom, set[Slot]] = {UNSEEN: set(), UNKNOWN: set()}

    @abstractmethod
    def lose_native(self, name: str) -> None: ...

    def escape(self, slot: Slot, top: Atom) -> None:
        """The values in `slot` get into the hands of the code that `top` comes from."""
        if self.follows_calls and slot not in self._escaping[top]:
            self._escaping[top].add(slot)
            self.graph.watch(slot, self._lose if top is UNKNOWN else self._publish)

    def enter_from_outside(self, visitor: Atom, bodies: Sequence[Body], top: Atom) -> None:
        """Invokes some methods of a visitor with tops for all their arguments."""
        assert visitor.cls
        clone, repertoire = self._shared_clone(visitor, top), self.catalogue.repertoire(visitor.cls)
        for body in bodies:
            acceptors = self.values.admitted(repertoire, body, top)
            activation = clone.activations.get(body)
            is_new = activation is None
            if activation is None:
                slots = [top.alone if clone.is_inlined else Slot() for _ in range(body.count + 1)]
                activation = clone.activations[body] = Activation(body.module, clone, body, slots)
            self.graph.add(activation.parameters[0], acceptors)
            for extra in activation.parameters[1:]:
                self.graph.add(extra, top.alone.atoms)
            self.escape(self._result(activation, body, is_new), top)

    def _publish(self, atoms: Atoms) -> None:
        """Unseen code may read a value's fields, set it if it is a box, and invoke it."""
        for atom in self._newly_escaped(atoms, UNSEEN):
            for slot in (atom.held if atom.cls is BOX else atom.fields).values():
                self.escape(slot, UNSEEN)
            if atom.cls:
                bodies = self.catalogue.repertoire(atom.cls).bodies
                if bodies and not atom.made_from:
                    visitor = self.values.pooled(atom) if atom.pool else atom
                    self.enter_from_outside(visitor, list(bodies.values()), UNSEEN)

    def _lose(self, atoms: Atoms) -> None:
        """As `_publish`. Reflection may also read a value's captures, or copy it with others."""
        for atom in self._newly_escaped(atoms, UNKNOWN) if self.follows_calls else ():
            for slot in atom.held.values():
                self.escape(slot, UNKNOWN)
            if atom.native:
                self.lose_native(atom.native)
            if atom.cls and (bodies := self.catalogue.repertoire(atom.cls).bodies):
                opaque = self.values.opaque(atom.cls, UNKNOWN)
                if atom is opaque:
                    self.enter_from_outside(opaque, list(bodies.values()), UNKNOWN)
                else:
                    self._lose(opaque.alone.atoms)

    def _newly_escaped(self, atoms: Atoms, top: Atom) -> Atoms:
        new = atoms - self._escaped[top]
        self._escaped[top] |= new
        self.graph.spend(len(new))
        for atom in new:
            if atom.cls is BOX:
                self.graph.add(atom.held["content"], top.alone.atoms)
        return new
