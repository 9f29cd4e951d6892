"""What each primitive does to the flow of values."""

from __future__ import annotations

from abc import ABC
from typing import NamedTuple

from peripaton.analysis.flow.catalogue import Catalogue
from peripaton.analysis.flow.contexts import Callback, FlowSite
from peripaton.analysis.flow.escapes import Escapes
from peripaton.analysis.flow.graph import NOTHING, UNKNOWN, Atom, Atoms, Slot
from peripaton.analysis.flow.values import A_BOOL, A_REAL, A_STRING, A_UNIT, AN_INT, BOX


class Signature(NamedTuple):
    extras: int
    result: Slot | None
    """None if it depends on the arguments."""


def _signatures(result: Slot | None, **extras: int) -> dict[str, Signature]:
    return {name: Signature(count, result) for name, count in extras.items()}


SIGNATURES = {
    **_signatures(A_STRING.alone, show=0, className=0, upper=0, lower=0, composedText=0),
    **_signatures(A_STRING.alone, slice=2, character=0, category=0),
    **_signatures(AN_INT.alone, identity=0, textLength=0, codeAt=1, floor=0),
    **_signatures(A_REAL.alone, ratio=1, realPower=1),
    **_signatures(A_UNIT.alone, write=1, blameInput=2),
    **_signatures(Slot(A_BOOL.atoms | {A_STRING}, True), searchRegex=1),
    **_signatures(NOTHING, error=0, halt=1),
    **_signatures(None, fieldNames=0, parts=0, withParts=1, box=0, unbox=0, setBox=1, catch=2),
    **_signatures(None, readLine=0, readFile=0, writeFile=1, **{"raise": 0}),
}


class Natives(Escapes, ABC):
    def __init__(self, catalogue: Catalogue, budget: float) -> None:
        super().__init__(catalogue, budget)
        self.boxes_are_shared = False
        """Whether code that is not analysed, such as another entry at the REPL, may set any box."""

    def run_native(self, visitor: Atom, site: FlowSite) -> None:
        name = visitor.native or ""
        signature = SIGNATURES.get(name)
        if signature is None or signature.extras == len(site.operands) - 2:
            result = (signature and signature.result) or self._result_of(name, site)
            self.graph.link(result, site.result)

    def lose_native(self, name: str) -> None:
        if name == "catch":
            self.escape(self.raised, UNKNOWN)

    def _result_of(self, name: str, site: FlowSite) -> Slot:
        _, first, *others = site.operands
        match name:
            case "fieldNames":
                return self.values.list_of(A_STRING.alone)
            case "readLine" | "readFile" | "writeFile":
                success = A_UNIT if name == "writeFile" else A_STRING
                return self.graph.joined([success.alone, self.values.list_with([A_STRING.alone])])
            case "parts":
                self.escape(first, UNKNOWN)
                return self.values.list_of(UNKNOWN.alone)
            case "box":
                box = self.values.new(BOX, {"content": Slot()})
                self.graph.link(first, box.held["content"])
                if self.boxes_are_shared:
                    self.escape(box.alone, UNKNOWN)
                return box.alone
            case "unbox":
                return self._content(first)
            case "setBox":
                self._store(first, others[0])
                return A_UNIT.alone
            case "raise":
                self.graph.link(first, self.raised)
                return NOTHING
            case "catch":
                returned = self.invoked(site, first, A_UNIT.alone)
                outcome = self.graph.joined([returned, self.raised, A_STRING.alone])
                return self.values.list_with([outcome, A_STRING.alone])
            case _:
                for argument in (first, *others):
                    self.escape(argument, UNKNOWN)
                return UNKNOWN.alone

    def invoked(
        self, site: FlowSite, visitor: Slot, acceptor: Slot, falls_through: bool = True
    ) -> Slot:
        inner = Callback(site, (visitor, acceptor), Slot())
        self.invoke(inner, falls_through)
        return inner.result

    def _content(self, boxes: Slot) -> Slot:
        result = Slot()

        def read(atoms: Atoms) -> None:
            for atom in _boxes_among(atoms):
                self.graph.link(atom.held["content"] if atom.cls else atom.alone, result)

        self.graph.watch(boxes, read)
        return result

    def _store(self, boxes: Slot, content: Slot) -> None:
        def write(atoms: Atoms) -> None:
            for atom in _boxes_among(atoms):
                if atom.cls:
                    self.graph.link(content, atom.held["content"])
                else:
                    self.escape(content, atom)

        self.graph.watch(boxes, write)


def _boxes_among(atoms: Atoms) -> list[Atom]:
    return [atom for atom in atoms if atom.cls in (BOX, None)]
