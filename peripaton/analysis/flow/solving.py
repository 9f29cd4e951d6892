"""Where the flow starts: constants, main expressions, and uses of public names by unseen code."""

from __future__ import annotations

from functools import cached_property

from peripaton.analysis.flow.catalogue import Catalogue, is_private
from peripaton.analysis.flow.contexts import Activation, Bindings, Clone
from peripaton.analysis.flow.expressions import Expressions
from peripaton.analysis.flow.graph import UNKNOWN, UNSEEN, Atom, OutOfBudget, Slot
from peripaton.analysis.flow.values import A_STRING, BOX
from peripaton.frontend.modules import CONS, PRIMITIVE, PRIMITIVES, CheckedModule, Constant
from peripaton.stdlib_files import is_standard

_LEAST_BUDGET = 300_000
_LEAST_BUDGET_ALONE = 300_000
_BUDGET_PER_CHARACTER = 8
"""The standard library needs about two."""
_LONGEST_CHAIN_OF_ENTRIES = 50
"""At the REPL, following every definition back to the first would take quadratic time."""


class Flow(Expressions):
    """The solved graph of a catalogue."""

    def __init__(self, catalogue: Catalogue, budget: float) -> None:
        super().__init__(catalogue, budget)
        self._constants: dict[Constant, Slot | None] = {}
        self._depth = 0
        self._top_level = Clone(UNSEEN, {}, in_object=False)
        self._top_level.is_direct = True

    def constant(self, constant: Constant) -> Slot:
        if slot := self._constants.get(constant):
            return slot
        if constant in self._constants:  # Its definition leads back to it.
            slot = self._constants[constant] = Slot()
            return slot
        if self.boxes_are_shared and self._depth > _LONGEST_CHAIN_OF_ENTRIES:
            return UNKNOWN.alone
        self._constants[constant], self._depth = None, self._depth + 1
        slot = self._define(constant)
        self._depth -= 1
        if awaited := self._constants[constant]:
            self.graph.link(slot, awaited)
        self._constants[constant] = slot
        return slot

    def settled(self, constant: Constant) -> Slot:
        """The slot of any constant, even one of an import that nothing has read yet."""
        try:
            slot = self.constant(constant)
            self.graph.solve()
        except OutOfBudget:
            return UNKNOWN.alone
        return slot

    def may_have_lost(self, field: str) -> bool:
        """Whether `UNKNOWN` can stand for a value that has this field."""
        return self.boxes_are_shared or not self.follows_calls or field in self._lost_fields

    @cached_property
    def _lost_fields(self) -> set[str]:
        catalogue = self.catalogue
        classes = {CONS, *[atom.cls for atom in self._escaped[UNKNOWN] if atom.cls]}
        if any(body.module not in catalogue.followed for body in self.activations):
            classes.update(cls for cls in catalogue.classes if is_standard(cls.span.source))
        return {field for cls in classes for field in cls.fields}

    def _define(self, constant: Constant) -> Slot:
        if definition := self.catalogue.definition(constant):
            expr, module = definition
            slot = self.value(expr, self._outermost(module))
            if id(expr) in module.literals:
                self.summarise(constant.name, module, slot)
            elif module not in self.catalogue.followed:
                self.escape(slot, UNKNOWN)  # The module's methods may set a box in it.
            return slot
        if constant.cls is PRIMITIVE:
            primitive = self.values.new(PRIMITIVE, {})
            primitive.native = constant.name
            return primitive.alone
        if constant.span.source is PRIMITIVES.source:
            return self.values.list_of(A_STRING.alone)  # The command line's `arguments`.
        return UNKNOWN.alone

    def _outermost(self, module: CheckedModule) -> Bindings:
        return Bindings(Activation(module, self._top_level), {})

    def start(self) -> None:
        for module in self.catalogue.checked:
            for constant in module.constants:
                self.constant(constant)
            if module.syntax.main:
                self.value(module.syntax.main, self._outermost(module))
        if self.follows_calls:
            self._publish_names()
        self._visit_the_unreached(UNSEEN if self.follows_calls else UNKNOWN)
        if self.follows_calls and not self.boxes_are_shared and self._uses_an_imported_box():
            # Any constant of an import may have set that box, even one that nothing reads.
            for module in self.catalogue.modules:
                for constant in module.constants:
                    self.constant(constant)
            self.graph.solve()

    def _publish_names(self) -> None:
        for module in self.catalogue.checked:
            for constant in module.constants:
                if not is_private(constant.name):
                    self.escape(self.constant(constant), UNSEEN)
            for cls in module.classes:
                if cls.methods and not is_private(cls.name):
                    bodies = list(self.catalogue.own_bodies(cls).values())
                    self.enter_from_outside(self.values.opaque(cls, UNSEEN), bodies, UNSEEN)
        self.graph.solve()

    def _visit_the_unreached(self, top: Atom) -> None:
        """Code that nothing reaches may still be wrong in itself, whatever its variables hold."""
        self._visit_dead_branches(top)
        for module in self.catalogue.checked:
            for cls in (*module.classes, *module.literals.values()):
                own = self.catalogue.own_bodies(cls).values()
                if bodies := [body for body in own if body not in self.activations]:
                    self.enter_from_outside(self.values.opaque(cls, top), bodies, top)
                    self._visit_dead_branches(top)

    def _visit_dead_branches(self, top: Atom) -> None:
        self.graph.solve()
        while self.branches_put_off:
            branch, place = self.branches_put_off.pop()
            if id(branch) not in self.branches_taken:
                self.branches_taken.add(id(branch))
                activation = Activation(place.activation.module, Clone(top, {}, in_object=False))
                activation.missing = top.alone
                self.value(branch, Bindings(activation, {}, place.guard))
                self.graph.solve()

    def _uses_an_imported_box(self) -> bool:
        checked = self.catalogue.checked
        pending = [
            slot
            for constant, slot in self._constants.items()
            if slot and self.catalogue.module_of(constant) not in checked
        ]
        seen: set[Atom] = set()
        while pending:
            for atom in pending.pop().atoms - seen:
                if atom.cls in (BOX, None):
                    return True
                seen.add(atom)
                pending += atom.held.values()
        return False


def solve(catalogue: Catalogue, *, keeps_log: bool, boxes_are_shared: bool) -> Flow | None:
    """Follows invocations, or if that takes too long, analyses each method alone, or gives up."""
    size = sum(len(module.source.text) for module in catalogue.modules)
    for follows_calls, least in ((True, _LEAST_BUDGET), (False, _LEAST_BUDGET_ALONE)):
        flow = Flow(catalogue, least + _BUDGET_PER_CHARACTER * size)
        flow.log = [] if keeps_log else None
        flow.follows_calls, flow.boxes_are_shared = follows_calls, boxes_are_shared
        catalogue.spend = flow.graph.spend
        try:
            flow.start()
        except OutOfBudget:
            continue
        finally:
            catalogue.spend = lambda _: None
        return flow
    return None
