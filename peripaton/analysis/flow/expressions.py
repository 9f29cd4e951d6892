"""The rule for each kind of expression: how its slot follows from those of its parts.

A name that a module with errors leaves unresolved gives `UNKNOWN`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

from peripaton.analysis.flow import operators
from peripaton.analysis.flow.catalogue import Body, Catalogue
from peripaton.analysis.flow.contexts import Activation, Bindings, Demand, FlowSite, Guard
from peripaton.analysis.flow.graph import NOTHING, TOPS, UNKNOWN, Atom, Atoms, Slot
from peripaton.analysis.flow.summaries import Summaries
from peripaton.analysis.flow.values import (
    A_BOOL,
    A_SYMBOL,
    AN_INT,
    FALSE,
    LITERALS,
    TRUE,
    literal_slot,
)
from peripaton.frontend import syntax
from peripaton.frontend.modules import CONS, LIST, AnonymousClass, Constant
from peripaton.frontend.syntax import COMPARISONS, Expr
from visicalc.syntax import Acceptor, Creation, Invocation, Name, Node, Variable


class Expressions(Summaries, ABC):
    def __init__(self, catalogue: Catalogue, budget: float) -> None:
        super().__init__(catalogue, budget)
        self.invocations: list[FlowSite] = []
        self.selections: list[FlowSite] = []
        self.operations: list[FlowSite] = []
        """Operators and patterns."""
        self.conditions: list[FlowSite] = []
        self.log: list[tuple[Node, Slot]] | None = None
        """If wanted, the slot of each expression and each bound name, in every context."""
        self.branches_taken: set[int] = set()
        self.branches_put_off: list[tuple[Expr, Bindings]] = []
        self._rules: dict[type, Callable[[Any, Bindings], Slot]] = {
            Variable: self._variable,
            Acceptor: lambda _, bindings: bindings.look_up("acceptor"),
            syntax.This: lambda _, bindings: bindings.look_up("this"),
            syntax.Gensym: lambda _, _bindings: A_SYMBOL.alone,
            syntax.Literal: lambda literal, _: literal_slot(literal),
            syntax.ListLiteral: self._list,
            Creation: self._creation,
            syntax.Select: self._selection,
            Invocation: self._invocation,
            syntax.ExtraInvocation: self._invocation,
            syntax.Function: self._anonymous,
            syntax.AnonymousVisitor: self._anonymous,
            syntax.Let: self._let,
            syntax.PatternLet: self._pattern_let,
            syntax.If: self._if,
            syntax.Logical: self._logical,
            syntax.Not: self._unary,
            syntax.Negative: self._unary,
            syntax.Binary: self._binary,
        }

    @abstractmethod
    def constant(self, constant: Constant) -> Slot: ...

    def value(self, expr: Expr, bindings: Bindings) -> Slot:
        self.graph.budget -= 1
        slot = self._rules[type(expr)](expr, bindings)
        if self.log is not None:
            self.log.append((expr, slot))
        return slot

    def run_method(self, activation: Activation, body: Body) -> Slot:
        visitor, method = activation.clone.visitor, body.method
        if body.module not in self.catalogue.followed:
            for slot in (visitor.alone, *activation.parameters):
                self.escape(slot, UNKNOWN)
            self.graph.link(UNKNOWN.alone, self.raised)
            return UNKNOWN.alone
        acceptor, *extras = activation.parameters
        slots = {**visitor.held}
        if not (isinstance(body.owner, AnonymousClass) and body.owner.is_fn):
            slots["this"], slots["acceptor"] = visitor.alone, acceptor
        if method.alias:
            slots.update(self._bound((method.alias, *method.extras), activation.parameters))
        elif extras:
            slots.update(self._bound(method.extras, extras))
        guard = visitor.birthplace.guard if visitor.birthplace else None
        return self.value(method.body, Bindings(activation, slots, guard))

    def _bound(self, names: Sequence[Name], slots: Sequence[Slot]) -> dict[str, Slot]:
        if self.log is not None:
            self.log += zip(names, slots, strict=True)
        return {name.text: slots[index] for index, name in enumerate(names)}

    def _variable(self, variable: Variable, bindings: Bindings) -> Slot:
        if constant := bindings.activation.module.references.get(id(variable)):
            return self.constant(constant)
        return bindings.slots.get(variable.name) or bindings.look_up(variable.name)

    # Data

    def _list(self, literal: syntax.ListLiteral, bindings: Bindings) -> Slot:
        return self.values.list_with([self.value(item, bindings) for item in literal.items])

    def _creation(self, creation: Creation[Expr], bindings: Bindings) -> Slot:
        arguments = [self.value(argument, bindings) for argument in creation.arguments]
        cls = bindings.activation.module.classes_named.get(creation.class_name.text)
        if cls is None or cls.has_unknown_fields or len(cls.fields) != len(arguments):
            return UNKNOWN.alone
        if not arguments:
            atom = self.values.fieldless(cls)
            atom.is_direct |= bindings.activation.clone.is_direct
            return atom.alone
        fields, clone = dict(zip(cls.fields, arguments, strict=True)), bindings.activation.clone
        atom = self.values.new(cls, fields)
        atom.is_direct = clone.is_direct
        # Each visitor gets a copy of its methods, and those may create more visitors without end.
        if self.catalogue.repertoire(cls).bodies:
            if not self.cloning.is_copied(cls):
                atom.pool = cls
            elif clone.in_object:
                atom.pool = id(creation)
        return atom.alone

    def _anonymous(self, literal: syntax.Function, bindings: Bindings) -> Slot:
        cls = bindings.activation.module.class_of(literal)
        self.graph.budget -= len(cls.captures)
        atom = self.values.new(cls, {name: bindings.look_up(name) for name in cls.captures})
        atom.birthplace = bindings
        return atom.alone

    def _selection(self, select: syntax.Select, bindings: Bindings) -> Slot:
        if constant := bindings.activation.module.references.get(id(select)):
            return self.constant(constant)
        target = self.value(select.target, bindings)
        result = self._field(target, select.field.text)
        self.selections.append(FlowSite(select, bindings, (target,), result))
        return result

    def _field(self, target: Slot, name: str) -> Slot:
        if target.is_fixed and len(target.atoms) == 1:
            [atom] = target.atoms
            return atom.fields.get(name, NOTHING) if atom.cls else target
        result, graph = Slot(), self.graph

        def read(atoms: Atoms) -> None:
            graph.budget -= len(atoms)
            for atom in atoms:
                if slot := atom.fields.get(name) if atom.cls else atom.alone:
                    graph.link(slot, result)

        graph.watch(target, read)
        return result

    def _invocation(self, invocation: Any, bindings: Bindings) -> Slot:
        value = self.value
        operands = [value(invocation.visitor, bindings), value(invocation.acceptor, bindings)]
        if type(invocation) is not Invocation:
            operands += [value(extra, bindings) for extra in invocation.extras]
        self.invocations.append(site := FlowSite(invocation, bindings, operands, Slot()))
        if family := self.families_demanded.get(operands[0]):
            self.demands.append(Demand(site, family))
        self.invoke(site)
        return site.result

    # Bindings

    def _let(self, let: syntax.Let, bindings: Bindings) -> Slot:
        for binding in let.bindings:
            bound = self._bound((binding.name,), (self.value(binding.value, bindings),))
            bindings = bindings.extended(bound, bindings.guard)
        return self.value(let.body, bindings)

    def _pattern_let(self, let: syntax.PatternLet, bindings: Bindings) -> Slot:
        whole, pattern = self.value(let.value, bindings), let.pattern
        classes = bindings.activation.module.classes_named
        cls = classes.get(pattern.class_name.text) if pattern.class_name else CONS
        parts = []
        if cls is None or (pattern.class_name and len(cls.fields) != len(pattern.names)):
            parts = [UNKNOWN.alone] * len(pattern.names)
        elif let.in_method_head:
            parts = [self._field(whole, name) for name in cls.fields]
        elif pattern.class_name:
            fitting = self.graph.filtered(whole, lambda each: cls in each.lineage())
            self.operations.append(FlowSite(let, bindings, (whole,), fitting))
            parts = [self._field(fitting, name) for name in cls.fields]
        else:
            lists = self.graph.filtered(whole, lambda each: LIST in each.lineage())
            self.operations.append(FlowSite(let, bindings, (whole,), lists))
            for _ in pattern.names:
                parts.append(self._field(lists, "head"))
                lists = self._field(lists, "tail")
        bound = self._bound(pattern.names, parts)
        return self.value(let.body, bindings.extended(bound, bindings.guard))

    # Conditions and operators

    def _if(self, choice: syntax.If, bindings: Bindings) -> Slot:
        condition, result = self._condition(choice.condition, bindings), Slot()
        for truth, branch in ((TRUE, choice.consequent), (FALSE, choice.alternative)):
            self._when(choice.condition, condition, truth, branch, bindings, result)
        return result

    def _logical(self, logical: syntax.Logical, bindings: Bindings) -> Slot:
        left, right, result = self._condition(logical.left, bindings), Slot(), Slot()
        goes_on, settles = (TRUE, FALSE) if logical.operator == "and" else (FALSE, TRUE)
        self._when(logical.left, left, goes_on, logical.right, bindings, right)
        self.conditions.append(FlowSite(logical.right, bindings, (right,), right))
        settled = settles.alone.atoms
        self.graph.watch(left, lambda new: self.graph.add(result, operators.among(new, settled)))
        self.graph.watch(right, lambda new: self.graph.add(result, operators.truths(new)))
        return result

    def _condition(self, condition: Expr, bindings: Bindings) -> Slot:
        slot = self.value(condition, bindings)
        if slot is not A_BOOL:
            self.conditions.append(FlowSite(condition, bindings, (slot,), slot))
        return slot

    def _when(
        self, test: Expr, tested: Slot, truth: Atom, branch: Expr, outer: Bindings, result: Slot
    ) -> None:
        """Analyses a branch once its condition can have this truth value."""
        is_taken = False

        def take(atoms: Atoms) -> None:
            nonlocal is_taken
            if is_taken or (truth not in atoms and TOPS.isdisjoint(atoms)):
                return
            is_taken = True
            self.branches_taken.add(id(branch))
            facts = self.narrowing.facts(test, outer.activation.module)
            narrowed: dict[str, Slot] = {}
            for name, allows, instead_of_top in facts.if_true if truth is TRUE else facts.if_false:
                slot = narrowed.get(name) or outer.look_up(name)
                narrowed[name] = self.graph.filtered(slot, allows, instead_of_top)
            guard = Guard(test, tested, facts.are_complete, outer.guard)
            self.graph.link(self.value(branch, outer.extended(narrowed, guard)), result)

        self.graph.watch(tested, take)
        if not is_taken and outer.activation.module in self.catalogue.checked:
            guard = Guard(test, A_BOOL, False, outer.guard)
            self.branches_put_off.append((branch, Bindings(outer.activation, {}, guard)))

    def _unary(self, unary: syntax.Not | syntax.Negative, bindings: Bindings) -> Slot:
        if isinstance(unary, syntax.Not):
            operand = self._condition(unary.operand, bindings)
            return self._combined(operand, operand, lambda atoms, _: operators.opposites(atoms))
        operand = self.value(unary.operand, bindings)
        result = self._combined(operand, AN_INT.alone, lambda a, b: operators.arithmetic("-", a, b))
        self.operations.append(FlowSite(unary, bindings, (operand,), result))
        return result

    def _binary(self, binary: syntax.Binary, bindings: Bindings) -> Slot:
        left, right = self.value(binary.left, bindings), self.value(binary.right, bindings)
        operator = binary.operator
        if operator in ("=", "!="):
            if right in _SCALARS or left in _SCALARS:
                return A_BOOL
            if operator == "=":
                return self._combined(left, right, operators.equality)
            return self._combined(left, right, operators.inequality)
        if operator in COMPARISONS:
            result = A_BOOL
        else:
            result = self._combined(left, right, lambda a, b: operators.arithmetic(operator, a, b))
        self.operations.append(FlowSite(binary, bindings, (left, right), result))
        return result

    def _combined(self, left: Slot, right: Slot, combine: Callable[[Atoms, Atoms], Atoms]) -> Slot:
        if left.is_fixed and right.is_fixed:
            atoms = combine(left.atoms, right.atoms)
            return _FIXED.get(atoms) or Slot(atoms, True)
        result = Slot()

        def update(_: Atoms) -> None:
            if result.atoms != A_BOOL.atoms:  # A comparison can give no more than that.
                self.graph.add(result, combine(left.atoms, right.atoms))

        for operand in (left,) if left is right else (left, right):
            if not operand.is_fixed:
                self.graph.watch(operand, update)
        return result


_SCALARS = frozenset(LITERALS.values())
_FIXED = {slot.atoms: slot for slot in (*_SCALARS, A_BOOL)}
