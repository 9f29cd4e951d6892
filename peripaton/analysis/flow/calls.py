"""Dispatch on sets of classes, and the choice of a copy of the method.

The layers above supply the rules for expressions, for primitives and for values that escape.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

from peripaton.analysis.flow.catalogue import Body, Catalogue, Repertoire
from peripaton.analysis.flow.cloning import Cloning
from peripaton.analysis.flow.contexts import Activation, Bindings, Callback, Clone, FlowSite
from peripaton.analysis.flow.graph import NO_ATOMS, UNKNOWN, UNSEEN, Atom, Atoms, Graph, Slot
from peripaton.analysis.flow.values import AtomFactory, literal_slot
from peripaton.frontend.modules import AnonymousClass

_DEEPEST_COPY = 12
_FEW_METHODS = 3


class Calls(ABC):
    def __init__(self, catalogue: Catalogue, budget: float) -> None:
        self.catalogue = catalogue
        self.graph = Graph(budget, self._widen, self._lose)
        self.values = AtomFactory(catalogue, self.graph)
        self.cloning = Cloning(catalogue)
        self.raised = Slot()
        """Every value that is raised anywhere."""
        self.activations: dict[Body, list[Activation]] = {}
        self.falls: list[tuple[FlowSite, Atom, list[Atom]]] = []
        """Where a visitor that has methods leaves some acceptors to the root's."""
        self.follows_calls = True
        """If not, each method is analysed alone, and each invocation gives `UNKNOWN`."""
        self._clones: dict[object, Clone] = {}

    @abstractmethod
    def run_method(self, activation: Activation, body: Body) -> Slot: ...

    @abstractmethod
    def run_native(self, visitor: Atom, site: FlowSite) -> None: ...

    @abstractmethod
    def escape(self, slot: Slot, top: Atom) -> None: ...

    @abstractmethod
    def _lose(self, atoms: Atoms) -> None: ...

    def _widen(self, atoms: Atoms) -> Atoms:
        return self.values.widened(atoms)

    def invoke(self, site: FlowSite, falls_through: bool = True) -> None:
        """Sends the results of an invocation to `site.result`."""
        if not self.follows_calls:
            site.result = UNKNOWN.alone
            return

        slot = site.operands[0]
        if slot.is_fixed and len(slot.atoms) == 1:  # The commonest case needs no watcher.
            [only] = slot.atoms
            self._invoke_on(self.values.pooled(only) if only.pool else only, site, falls_through)
            return
        met: set[Atom] = set()

        def meet(atoms: Atoms) -> None:
            for atom in atoms:
                if (visitor := self.values.pooled(atom) if atom.pool else atom) not in met:
                    met.add(visitor)
                    self._invoke_on(visitor, site, falls_through)

        self.graph.watch(slot, meet)

    def _invoke_on(self, visitor: Atom, site: FlowSite, falls_through: bool) -> None:
        graph, acceptor = self.graph, site.operands[1]
        graph.spend(1)
        if visitor.cls is None:
            for argument in site.operands[1:]:
                self.escape(argument, visitor)
            graph.add(site.result, visitor.alone.atoms)
            graph.add(self.raised, visitor.alone.atoms)
        elif visitor.native:
            self.run_native(visitor, site)
        elif body := (repertoire := self.catalogue.repertoire(visitor.cls)).only:
            if body.count == len(site.operands) - 2:
                self._enter(self._clone(visitor, site), body, site, acceptor)
        elif repertoire.bodies:
            self._dispatch(visitor, None, repertoire, site, falls_through)
        elif falls_through:
            graph.link(acceptor, site.result)

    def _dispatch(
        self,
        visitor: Atom,
        clone: Clone | None,
        repertoire: Repertoire,
        site: FlowSite,
        falls_through: bool,
    ) -> None:
        """Sends each acceptor to its method. Without a `clone`, finds one when it is needed."""
        graph, count = self.graph, len(site.operands) - 2
        uses_gateway = clone is None and len(repertoire.bodies) > _FEW_METHODS
        acceptors: dict[Body | None, Slot] = {None: site.result if falls_through else Slot()}

        def send(body: Body | None, atoms: Atoms) -> None:
            nonlocal clone
            if body in acceptors:
                graph.add(acceptors[body], atoms)
            elif body and body.count == count:
                if body.literal:
                    graph.link(literal_slot(body.literal), site.result)
                else:
                    clone = clone or self._clone(visitor, site)
                    self._enter(clone, body, site, None, atoms)
                    acceptors[body] = clone.activations[body].parameters[0]

        def send_top(top: Atom) -> None:
            nonlocal clone
            if uses_gateway:
                clone = clone or self._clone(visitor, site)
                self._through_gateway(clone, repertoire, site, top)
            else:
                for body in repertoire.bodies.values():
                    send(body, self.values.admitted(repertoire, body, top))
            if repertoire.can_fall_through:
                send(None, top.alone.atoms)

        def choose(atoms: Atoms) -> None:
            graph.budget -= len(atoms)
            groups: dict[Body | None, list[Atom]] = {}
            for atom in atoms:
                if atom.cls is None:
                    send_top(atom)
                elif (body := repertoire[atom.cls]) in groups:
                    groups[body].append(atom)
                else:
                    groups[body] = [atom]
            if None in groups and falls_through:
                self.falls.append((site, visitor, fallen := groups[None]))
                # Unseen code is unlikely to give just those classes that have no method.
                groups[None] = [UNSEEN if each.made_from is UNSEEN else each for each in fallen]
                if visitor.made_from is UNSEEN and not isinstance(visitor.cls, AnonymousClass):
                    groups[None] = [UNSEEN]  # An unseen subclass may have the method.
            for body, group in groups.items():
                send(body, frozenset(group))

        graph.watch(site.operands[1], choose)

    def _through_gateway(
        self, clone: Clone, repertoire: Repertoire, site: FlowSite, top: Atom
    ) -> None:
        """A top reaches every method. Joining each invocation to each would be quadratic."""
        extras = site.operands[2:]
        gateway = clone.gateways.get(key := (top, len(extras)))
        is_new = gateway is None
        if gateway is None:
            operands = [clone.visitor.alone, top.alone, *[Slot() for _ in extras]]
            gateway = clone.gateways[key] = Callback(site, operands, Slot())
        for extra, parameter in zip(extras, gateway.operands[2:], strict=True):
            self.graph.link(extra, parameter)
        if is_new:
            self._dispatch(clone.visitor, clone, repertoire, gateway, falls_through=False)
        self.graph.link(gateway.result, site.result)

    def _enter(
        self,
        clone: Clone,
        body: Body,
        site: FlowSite,
        acceptor: Slot | None,
        atoms: Atoms = NO_ATOMS,
    ) -> None:
        """Passes the site's extras, and an acceptor given as a slot or as some atoms."""
        graph, activation = self.graph, clone.activations.get(body)
        is_new = activation is None
        if activation is None:
            slots = site.operands[1:] if clone.is_inlined else [Slot() for _ in site.operands[1:]]
            activation = clone.activations[body] = Activation(body.module, clone, body, slots)
        activation.callers.append(site)
        if not clone.is_inlined:
            parameters = activation.parameters
            for index in range(1, len(parameters)):
                graph.link(site.operands[index + 1], parameters[index])
            if acceptor:
                graph.link(acceptor, parameters[0])
            else:
                graph.add(parameters[0], atoms)
        graph.link(self._result(activation, body, is_new), site.result)

    def _result(self, activation: Activation, body: Body, is_new: bool) -> Slot:
        if is_new:
            self.activations.setdefault(body, []).append(activation)
            self.graph.spend(10)
            result = self.run_method(activation, body)
            if activation.result:  # A recursive invocation has asked for it.
                self.graph.link(result, activation.result)
            activation.result = activation.result or result
        elif activation.result is None:
            activation.result = Slot()
        return activation.result

    def _clone(self, visitor: Atom, site: FlowSite) -> Clone:
        """The copy of its methods that a visitor uses for an invocation."""
        caller = site.bindings.activation
        current = caller.clone
        again = current if current.visitor is visitor else current.enclosing.get(visitor)
        if again and not again.is_inlined:
            return again
        cls = visitor.cls
        assert cls
        if again or not _is_global(visitor) or len(current.enclosing) > _DEEPEST_COPY:
            return self._shared_clone(visitor, None)
        if not (self.cloning.is_copied(cls) or self.cloning.grants_a_copy(cls, caller)):
            return self._shared_clone(visitor, None)
        # Invocations whose arguments are the very same slots can share a copy, and lose nothing.
        key = (visitor, current.in_object, *site.operands[1:])
        if key not in self._clones:
            clone = self._clones[key] = Clone(visitor, dict(current.enclosing), current.in_object)
            clone.enclosing[visitor], clone.is_direct = clone, current.is_direct
            clone.is_inlined = self.cloning.can_be_inlined(cls)
        return self._clones[key]

    def _shared_clone(self, visitor: Atom, top: Atom | None) -> Clone:
        """The copy for invocations that get none of their own, or the one for a top's code."""
        if (visitor, top) not in self._clones:
            if _is_global(visitor):
                clone = Clone(visitor, {}, in_object=False)
                clone.enclosing[visitor] = clone
                clone.is_inlined = bool(
                    top and visitor.cls and self.cloning.can_be_inlined(visitor.cls)
                )
            elif birthplace := visitor.birthplace:
                creator = birthplace.activation.clone
                clone = Clone(visitor, creator.enclosing, creator.in_object)
            else:
                clone = Clone(visitor, {}, in_object=True)
            clone.is_shared = _is_global(visitor)
            self._clones[visitor, top] = clone
        return self._clones[visitor, top]


def _is_global(visitor: Atom) -> bool:
    """Whether a visitor is a function of its arguments alone, made once for the whole program."""
    if visitor.held or visitor.made_from:
        return False
    birthplace: Bindings | None = visitor.birthplace
    return birthplace is None or birthplace.activation.body is None
