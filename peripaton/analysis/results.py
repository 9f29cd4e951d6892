"""What `check`, the REPL and the language server ask of the analysis."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from peripaton.analysis import declarations
from peripaton.analysis.alarms import Alarm, unless_ignored
from peripaton.analysis.cases import MissingCases
from peripaton.analysis.flow.catalogue import Catalogue, Past
from peripaton.analysis.flow.contexts import by_expression
from peripaton.analysis.flow.graph import NO_ATOMS, TOPS, UNKNOWN, Slot
from peripaton.analysis.flow.solving import Flow, solve
from peripaton.analysis.mistakes import Mistakes
from peripaton.analysis.outcomes import classes_among
from peripaton.frontend.checker import examine
from peripaton.frontend.imports import with_dependencies
from peripaton.frontend.modules import CheckedModule, Class, Constant
from peripaton.frontend.syntax import Expr, Method, Program
from peripaton.frontend.walk import parts
from visicalc.checker import Examined
from visicalc.classes import Choice
from visicalc.lalr.driver import Parsed
from visicalc.limits.recursion import deep_recursion
from visicalc.source import Source, Span
from visicalc.syntax import ClassDeclaration, Name


class Inferred(NamedTuple):
    """The classes that a value can have."""

    classes: tuple[Class, ...]
    is_open: bool
    """Whether it may also have others: it comes from unseen code, or the analysis lost track."""

    def __str__(self) -> str:
        names = [*dict.fromkeys(cls.name for cls in self.classes), *["unknown"] * self.is_open]
        return " | ".join(names) or "no value"


class Analysis:
    """Analyses some modules together, and as much of their imports as they reach."""

    def __init__(
        self,
        modules: Sequence[CheckedModule],
        *,
        past: Past | None = None,
        keeps_classes: bool = True,
    ) -> None:
        """At the REPL, `past` is all that has run.

        Without `keeps_classes`, only `warnings` and `methods_of` may be asked. That is quicker.
        """
        self._is_an_entry = past is not None
        self._catalogue = Catalogue(modules, past)
        with deep_recursion():
            flow = solve(
                self._catalogue, keeps_log=keeps_classes, boxes_are_shared=self._is_an_entry
            )
        self._has_given_up = flow is None
        self._flow = flow or Flow(self._catalogue, budget=0)

    def warnings(self, module: CheckedModule, *, symmetric: bool = False) -> list[Alarm]:
        """Those of one of the modules, in the order of the text. An error would make them noise."""
        if module in self._broken:
            return []
        found = [
            *self._from_the_flow.get(module.source, ()),
            *declarations.call_syntax(module),
            *declarations.unused_bindings(module),
            *(declarations.ambiguities(module) if symmetric else ()),
        ]
        if not self._is_an_entry:  # A later entry may use what this one declares.
            found += declarations.unused_imports(module)
            found += declarations.unused_constants(module, self._used_across_modules)
        return sorted(unless_ignored(found, module.source), key=lambda each: each.span.start)

    def classes_of(self, expr: Expr) -> Inferred:
        """For an expression of an import, only in the contexts that the modules reach."""
        if self._has_given_up:
            return _inferred([UNKNOWN.alone])
        inferred = _inferred(self._slots.get(id(expr), ()))
        module = self._catalogue.module_at(expr.span)
        is_followed = self._flow.follows_calls and module in self._catalogue.followed
        is_complete = is_followed or module in self._catalogue.checked
        return inferred if is_complete else inferred._replace(is_open=True)

    def classes_of_binding(self, name: Span) -> Inferred:
        """For the place where a parameter, a local or a constant is declared."""
        if self._has_given_up:
            return _inferred([UNKNOWN.alone])
        for constant in self._catalogue.constants_in(name.source):
            if constant.span == name:
                with deep_recursion():
                    return _inferred([self._flow.settled(constant)])
        return _inferred(self._slots.get(name, ()))

    def methods_of(self, invocation: Expr) -> list[Choice[Method]]:
        """The methods that dispatch can choose, whatever extras they take. Never the root's."""
        bodies = [
            body
            for site in by_expression(self._flow.invocations).get(id(invocation), ())
            for cls in classes_among(site.operands[0].atoms)
            for body in self._catalogue.repertoire(cls).chosen_for(site.operands[1].atoms)
        ]
        return [Choice(body.owner, body.accepted) for body in dict.fromkeys(bodies)]

    @cached_property
    def _broken(self) -> set[CheckedModule]:
        # An entry with an error is refused before it gets here.
        return set() if self._is_an_entry else modules_with_errors(self._catalogue.checked)

    @cached_property
    def _from_the_flow(self) -> dict[Source, list[Alarm]]:
        by_source: dict[Source, list[Alarm]] = {}
        seen = set()
        with deep_recursion():
            found = [*Mistakes(self._flow), *MissingCases(self._flow)]
        for alarm in found:
            if (key := (alarm.span, alarm.diagnostic.code, alarm.visitor)) not in seen:
                seen.add(key)
                by_source.setdefault(alarm.span.source, []).append(alarm)
        return by_source

    @cached_property
    def _used_across_modules(self) -> set[Constant]:
        return {
            constant
            for module in self._catalogue.modules
            for constant in module.references.values()
            if constant.span.source is not module.source
        }

    @cached_property
    def _slots(self) -> dict[int | Span, list[Slot]]:
        assert self._flow.log is not None, "the analysis was told not to keep classes"
        slots: dict[int | Span, list[Slot]] = {}
        for node, slot in self._flow.log:
            slots.setdefault(node.span if isinstance(node, Name) else id(node), []).append(slot)
        return slots


def modules_with_errors(modules: Iterable[CheckedModule]) -> set[CheckedModule]:
    """Those that have an error or import one that does, among these and their imports."""
    seen: set[CheckedModule] = set()
    broken: set[CheckedModule] = set()
    for module in modules:
        for each in with_dependencies(module, seen.__contains__):
            seen.add(each)
            if each.diagnostics or not broken.isdisjoint(each.imports):
                broken.add(each)
    return broken


def _inferred(slots: Iterable[Slot]) -> Inferred:
    atoms = NO_ATOMS.union(*[slot.atoms for slot in slots])
    classes = sorted(classes_among(atoms), key=lambda cls: cls.name)
    return Inferred(tuple(classes), not TOPS.isdisjoint(atoms))


def expression_at(module: CheckedModule, offset: int) -> Expr | None:
    """The innermost expression that holds the character at an offset."""
    found = None
    candidates: Sequence[Expr] = declarations.expressions_of(module)
    while inner := [each for each in candidates if each.span.start <= offset < each.span.end]:
        found = inner[0]
        candidates = parts(found)
    return found


def module_of_visicalc(examined: Examined) -> CheckedModule:
    """A VisiCalc program as the Peripaton module that it also is."""
    program = examined.program.syntax
    classes = tuple(
        ClassDeclaration(
            cls.name,
            cls.parent,
            cls.fields,
            tuple(Method(each.accepts, each.body, span=each.span) for each in cls.methods),
            span=cls.span,
        )
        for cls in program.classes
    )
    module = examine(Parsed(Program(classes, program.main, span=program.span)), [])
    module.diagnostics = list(examined.diagnostics)
    return module
