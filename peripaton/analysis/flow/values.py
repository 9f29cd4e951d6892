"""The atoms that stand for values."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from itertools import count, islice

from peripaton.analysis.flow.catalogue import Body, Catalogue, Repertoire
from peripaton.analysis.flow.graph import (
    MOST_CLASSES,
    UNKNOWN,
    Atom,
    Atoms,
    Graph,
    Slot,
    new_atom,
)
from peripaton.frontend.modules import (
    BOOL,
    CONS,
    INT,
    NIL,
    REAL,
    STRING,
    SYMBOL,
    UNIT,
    VISITOR,
    AnonymousClass,
    Class,
)
from peripaton.frontend.syntax import Literal

BOX = Class("Box", VISITOR)
"""The class of cells, which no program can name."""

AN_INT, A_REAL, A_STRING, TRUE, FALSE, A_SYMBOL, A_UNIT, A_NIL = (
    new_atom(number, cls)
    for number, cls in enumerate((INT, REAL, STRING, BOOL, BOOL, SYMBOL, UNIT, NIL), start=3)
)
A_BOOL = Slot(frozenset((TRUE, FALSE)), True)

LITERALS = {int: AN_INT.alone, float: A_REAL.alone, str: A_STRING.alone}

_SEALED = {each.cls: each.alone.atoms for each in (AN_INT, A_REAL, A_STRING, A_SYMBOL)}
_SEALED[BOOL] = A_BOOL.atoms

_LONGEST_TUPLE = 4
"""Up to this length, a list literal keeps its items apart, since it may serve as a tuple."""


def literal_slot(literal: Literal) -> Slot:
    if isinstance(literal.value, bool):
        return (TRUE if literal.value else FALSE).alone
    return LITERALS[type(literal.value)]


class AtomFactory:
    """Makes atoms."""

    def __init__(self, catalogue: Catalogue, graph: Graph) -> None:
        self._catalogue, self._graph = catalogue, graph
        self._numbers = count(A_NIL + 1)
        self._fieldless = {UNIT: A_UNIT, NIL: A_NIL}
        self._pools: dict[Hashable, Atom] = {}
        self._pooled: set[Atom] = set()
        self._opaque: dict[tuple[Class, Atom], Atom] = {}
        self._widened: dict[Atom, Atom] = {}
        self._widened_sets: dict[Atoms, Atoms] = {}
        self._by_class: dict[Class, Atom] = {}
        self._admitted: dict[tuple[int, Body, Atom], Atoms] = {}

    def new(self, cls: Class, held: Mapping[str, Slot]) -> Atom:
        atom = new_atom(next(self._numbers), cls)
        atom.held = held
        if cls is not BOX and not isinstance(cls, AnonymousClass):
            atom.fields = held
        return atom

    def fieldless(self, cls: Class) -> Atom:
        """All the values of a class with no fields are equal, so one atom stands for them."""
        if cls not in self._fieldless:
            self._fieldless[cls] = self.new(cls, {})
        return self._fieldless[cls]

    def pooled(self, member: Atom) -> Atom:
        """The atom that stands for all those of a pool, when one of them is invoked."""
        if member not in self._pooled:
            assert member.cls
            if member.pool not in self._pools:
                slots = {name: Slot() for name in member.held}
                self._pools[member.pool] = self.new(member.cls, slots)
            self._pooled.add(member)
            for name, slot in member.held.items():
                self._graph.link(slot, self._pools[member.pool].held[name])
        return self._pools[member.pool]

    def opaque(self, cls: Class, top: Atom) -> Atom:
        """A value of exactly this class, of which nothing else is known."""
        if (cls, top) not in self._opaque:
            self._opaque[cls, top] = self._blank(cls, top)
        return self._opaque[cls, top]

    def _blank(self, cls: Class, top: Atom) -> Atom:
        names = cls.captures if isinstance(cls, AnonymousClass) else cls.fields
        self._graph.spend(len(names))
        atom = self.new(cls, dict.fromkeys(names, top.alone))
        atom.made_from = top
        return atom

    def widened(self, atoms: Atoms) -> Atoms:
        """For each atom, one that keeps only its class."""
        if atoms not in self._widened_sets:
            known = self._widened
            wide = frozenset([known.get(atom) or self._widen(atom) for atom in atoms])
            self._widened_sets[atoms] = wide
        return self._widened_sets[atoms]

    def _widen(self, atom: Atom) -> Atom:
        if atom.cls is BOX:
            wide = UNKNOWN
        elif (
            atom.cls is None or not (atom.held or atom.birthplace) or atom.native or atom.made_from
        ):
            wide = atom
        else:
            if atom.cls not in self._by_class:
                self._by_class[atom.cls] = self._blank(atom.cls, UNKNOWN)
                self._by_class[atom.cls].is_widened = True
            wide = self._by_class[atom.cls]
        self._widened[atom] = wide
        return wide

    def instances_of(self, cls: Class, top: Atom) -> Atoms:
        return _SEALED.get(cls) or self.opaque(cls, top).alone.atoms

    def admitted(self, repertoire: Repertoire, body: Body, top: Atom) -> Atoms:
        """What a top can be, given that dispatch chose this method for it."""
        if body.accepted is VISITOR:
            return top.alone.atoms
        if (key := (id(repertoire), body, top)) not in self._admitted:
            classes = list(islice(self._catalogue.subtree(body.accepted), MOST_CLASSES))
            self._graph.spend(len(classes))
            chosen = [cls for cls in classes if repertoire[cls] is body]
            self._admitted[key] = (
                frozenset().union(*[self.instances_of(cls, top) for cls in chosen])
                if len(classes) < MOST_CLASSES
                else top.alone.atoms
            )
        return self._admitted[key]

    def list_with(self, items: list[Slot]) -> Slot:
        """A list of exactly these items."""
        if len(items) > _LONGEST_TUPLE:
            return self._endless(self._graph.joined(items)).alone
        rest = A_NIL.alone
        for item in reversed(items):
            rest = self.new(CONS, {"head": item, "tail": rest}).alone
        return rest

    def list_of(self, item: Slot) -> Slot:
        """A list of any length."""
        return self._endless(item).held["tail"]

    def _endless(self, item: Slot) -> Atom:
        tail = Slot(is_fixed=True)
        cell = self.new(CONS, {"head": item, "tail": tail})
        tail.atoms = frozenset((cell, A_NIL))
        return cell
