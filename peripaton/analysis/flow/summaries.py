"""Summaries of the library's commonest loops, which stand in for a copy of their methods.

Nearly every function on lists or maps comes down to one of these. Copying their methods at each
use would be most of the analysis's work. `attempt` has a summary for another reason: it tells its
outcomes apart by comparing strings, which the flow does not follow.
"""

from __future__ import annotations

from abc import ABC

from peripaton.analysis.flow.catalogue import Catalogue
from peripaton.analysis.flow.contexts import Callback, Demand, FlowSite
from peripaton.analysis.flow.graph import Atom, Atoms, Slot
from peripaton.analysis.flow.narrowing import Narrowing
from peripaton.analysis.flow.natives import Natives
from peripaton.analysis.flow.values import A_NIL, A_STRING, A_UNIT, AN_INT, FALSE, TRUE
from peripaton.frontend.modules import BOOL, CONS, LIST, PRIMITIVE, CheckedModule, Class
from peripaton.stdlib_files import library_name

_EXTRAS = {
    "<stdlib>/lists.per": {
        "fold": 2,
        "map": 1,
        "filter": 1,
        "flatMap": 1,
        "find": 1,
        "any": 1,
        "append": 1,
        "intersperse": 1,
        "reverse": 0,
        "reverseOnto": 1,
        "length": 0,
    },
    "<stdlib>/maps.per": {"put": 2, "get": 1, "getOr": 2, "hasKey": 1, "foldMap": 2},
    "<stdlib>/errors.per": {"attempt": 1},
}
"""The functions that have a summary, and how many extras each takes."""

_STRICT = {
    "<stdlib>/lists.per": ("isEmpty",),
    "<stdlib>/maps.per": ("remove", "mapValues"),
}
"""The functions that have no summary, but likewise refuse all except a list or a map."""

_TAIL, _SUBTREES = ("tail",), ("left", "right")


class Summaries(Natives, ABC):
    def __init__(self, catalogue: Catalogue, budget: float) -> None:
        super().__init__(catalogue, budget)
        self.callbacks: list[FlowSite] = []
        """The invocations that summaries make."""
        self.demands: list[Demand] = []
        self.families_demanded: dict[Slot, Class] = {}
        """For the constants that `_STRICT` names."""
        self.narrowing = Narrowing(catalogue, self.values)
        self._homes: dict[Atom, tuple[CheckedModule, int]] = {}
        self._gathered: dict[tuple[Slot, str], Slot] = {}

    def summarise(self, name: str, module: CheckedModule, slot: Slot) -> None:
        """Gives the value of a constant its summary, if it has one."""
        file = library_name(module.source.path or "") or ""
        if name in _STRICT.get(file, ()):
            self.families_demanded[slot] = _container_of(module)
        extras = _EXTRAS.get(file, {})
        if name in extras and not module.diagnostics:
            for atom in slot.atoms:
                atom.native, self._homes[atom] = name, (module, extras[name])

    def run_native(self, visitor: Atom, site: FlowSite) -> None:
        if visitor.cls is PRIMITIVE:
            super().run_native(visitor, site)
            return
        module, count = self._homes[visitor]
        if count == len(site.operands) - 2:
            self._run_summary(visitor.native, module, site)

    def _run_summary(self, name: str | None, module: CheckedModule, site: FlowSite) -> None:
        graph, result = self.graph, site.result
        _, acceptor, *extras = site.operands
        first = extras[0] if extras else A_NIL.alone

        def new(class_name: str, **fields: Slot) -> Slot:
            cls: Class = module.classes_named[class_name]
            return (self.values.new(cls, fields) if fields else self.values.fieldless(cls)).alone

        if name != "attempt":
            self.demands.append(Demand(site, _container_of(module)))
        match name:
            case "fold":
                self._accumulate(site, self._gather(acceptor, "head", _TAIL))
            case "foldMap":
                keys, values = (self._gather(acceptor, f, _SUBTREES) for f in ("key", "value"))
                self._accumulate(site, keys, values)
            case "length":
                graph.link(AN_INT.alone, result)
            case "reverse" | "reverseOnto" | "append":
                self._give_list(self._gather(acceptor, "head", _TAIL), first, result)
            case "map" | "flatMap":
                images = Slot()
                self._call_back(site, [first, self._gather(acceptor, "head", _TAIL)], images)
                if name == "flatMap":
                    self.demands.append(Demand(site, LIST, images))
                    images = self._gather(images, "head", _TAIL)
                self._give_list(images, A_NIL.alone, result)
            case "intersperse":
                items = graph.joined([self._gather(acceptor, "head", _TAIL), first])
                self._give_list(items, A_NIL.alone, result)
            case "any":
                self._is_there(self._passing(site, self._gather(acceptor, "head", _TAIL)), result)
            case "hasKey":
                self._is_there(self._gather(acceptor, "key", _SUBTREES), result)
            case "getOr":
                graph.link(self._gather(acceptor, "value", _SUBTREES), result)
                graph.link(extras[1], result)
            case "filter":
                items = self._passing(site, self._gather(acceptor, "head", _TAIL))
                self._give_list(items, A_NIL.alone, result)
            case "find":
                items = self._passing(site, self._gather(acceptor, "head", _TAIL))
                graph.link(new("None"), result)
                self._once_there_is(items, new("Some", value=items), result)
            case "get":
                values = self._gather(acceptor, "value", _SUBTREES)
                graph.link(new("None"), result)
                self._once_there_is(values, new("Some", value=values), result)
            case "put":
                key = graph.joined([first, self._gather(acceptor, "key", _SUBTREES)])
                value = graph.joined([extras[1], self._gather(acceptor, "value", _SUBTREES)])
                below = Slot(is_fixed=True)
                fields = {"key": key, "value": value, "left": below, "right": below}
                node = new("MapNode", priority=AN_INT.alone, **fields)
                below.atoms = node.atoms | new("EmptyMap").atoms
                graph.link(node, result)
            case _:
                caught = graph.joined([self.raised, new("Failure", message=A_STRING.alone)])
                self._call_back(site, [acceptor, A_UNIT.alone], result)
                graph.link(self.invoked(site, first, caught, falls_through=False), result)

    def _passing(self, site: FlowSite, items: Slot) -> Slot:
        """The items that may pass the test, which is the site's first extra."""
        tests, answers, passing = site.operands[2], Slot(), Slot()
        self._call_back(site, [tests, items], answers)
        self.demands.append(Demand(site, BOOL, answers))

        def apply(atoms: Atoms) -> None:
            for test in atoms:
                kept = items
                for allows in self.narrowing.filters_of(test.cls) if test.cls else ():
                    kept = self.graph.filtered(kept, allows)
                self.graph.link(kept, passing)

        self.graph.watch(tests, apply)
        return passing

    def _is_there(self, items: Slot, result: Slot) -> None:
        """The answer of a search, which can be `true` only if there is something to find."""
        self.graph.link(FALSE.alone, result)
        self._once_there_is(items, TRUE.alone, result)

    def _give_list(self, items: Slot, end: Slot, result: Slot) -> None:
        """Any number of the items, and then `end`."""
        rest = Slot()
        self.graph.link(end, rest)
        self._once_there_is(items, self.values.new(CONS, {"head": items, "tail": rest}).alone, rest)
        self.graph.link(rest, result)

    def _accumulate(self, site: FlowSite, *entry: Slot) -> None:
        _, _, start, step = site.operands
        so_far = Slot()
        self.graph.link(start, so_far)
        self._call_back(site, [step, so_far, *entry], so_far)
        self.graph.link(so_far, site.result)

    def _call_back(self, site: FlowSite, operands: list[Slot], result: Slot) -> None:
        """Invokes a visitor as soon as there is an item to invoke it on."""
        callback = Callback(site, operands, result)
        is_made = False

        def make(_: Atoms) -> None:
            nonlocal is_made
            if not is_made:
                is_made = True
                self.callbacks.append(callback)
                self.invoke(callback)

        self.graph.watch(operands[-1], make)

    def _once_there_is(self, items: Slot, holder: Slot, target: Slot) -> None:
        if items.atoms:
            self.graph.link(holder, target)
        else:
            self.graph.watch(items, lambda _: self.graph.add(target, holder.atoms))

    def _gather(self, whole: Slot, field: str, links: tuple[str, ...]) -> Slot:
        """The field of every node that can be reached from `whole` through the links."""
        if gathered := self._gathered.get((whole, field)):
            return gathered
        graph, seen = self.graph, {whole}
        result = self._gathered[whole, field] = Slot()
        nodes: set[Atom] = set()

        def visit(atoms: Atoms) -> None:
            new = atoms - nodes
            nodes.update(new)
            graph.budget -= len(new)
            for atom in new:
                if atom.cls is None:
                    graph.link(atom.alone, result)
                elif item := atom.fields.get(field):
                    graph.link(item, result)
                    for link in links:
                        if (further := atom.fields.get(link)) and further not in seen:
                            seen.add(further)
                            graph.watch(further, visit)

        graph.watch(whole, visit)
        return result


def _container_of(module: CheckedModule) -> Class:
    """`Map` for the module `maps`, and `List` for `lists`."""
    return module.classes_named.get("Map", LIST)
