"""The steps and the dispatch of a whole program, in whichever language it is written."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from peripaton.console import report
from peripaton.explain.choices import Hierarchy
from peripaton.explain.naming import AnyClass, Naming
from peripaton.explain.page import Page
from peripaton.explain.reduction import show_reduction
from peripaton.explain.search import show_search
from peripaton.explain.table import DispatchTable
from peripaton.explain.trace import Tracer
from peripaton.frontend.modules import AnonymousClass, Scope
from peripaton.languages import Input
from peripaton.reference.machine import Machine
from translators.lambda_calculus.notation import Warn
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import did_you_mean, quoted
from visicalc.limits import Limits
from visicalc.source import Span


def show_steps(
    page: Page, given: Input, limits: Limits, *, library: bool = False, warn: Warn | None = None
) -> None:
    if load_module := given.language.load_module:
        module, machine = load_module(given.source), Machine(limits, streams=page.streams)
        tracer = Tracer(page, machine, Naming.within(module), library=library)
        tracer.show(lambda: machine.run_module(module))
    elif show_own_steps := given.language.show_steps:
        show_own_steps(page, given.source, limits, warn or partial(_warn, page))
    else:
        show_reduction(page, given.as_visicalc(), limits)


def _warn(page: Page, warning: Diagnostic) -> None:
    report(Error(warning), page.streams.stderr)


class Classes(NamedTuple):
    """The classes that an explanation is about."""

    own: Sequence[AnyClass]
    """These get rows in the table."""
    nameable: Mapping[str, AnyClass]
    """Those that the user can ask about."""
    naming: Naming

    def named(self, name: str, place: Span | None = None) -> AnyClass:
        if name not in self.nameable:
            hint = did_you_mean(name, self.nameable)
            raise Error(Diagnostic(f"unknown class {quoted(name)}", place, hint))
        return self.nameable[name]

    def hierarchy(self, visitors: Sequence[AnyClass]) -> Hierarchy:
        """With every class in scope that could get one of the visitors' methods."""
        core = Hierarchy([*self.own, *visitors])
        reached = {accepted for cls in core.classes for accepted in cls.methods if accepted.parent}
        for cls in Hierarchy(self.nameable.values()).classes:
            if cls.parent in reached:
                reached.add(cls)
        return Hierarchy([*core.classes, *[c for c in self.nameable.values() if c in reached]])


def nameable_classes(scope: Scope) -> dict[str, AnyClass]:
    """A constant that is defined as an anonymous visitor names that visitor's class."""
    held = {n: c.cls for n, c in scope.constants.items() if isinstance(c.cls, AnonymousClass)}
    return {**held, **scope.classes}


def classes_of(given: Input, warn: Warn | None = None) -> Classes:
    if not given.language.load_module:
        table = given.as_visicalc(warn).classes
        return Classes([cls for cls in table.values() if cls.parent], table, Naming(table))
    module = given.language.load_module(given.source)
    own = [*module.classes, *[cls for cls in module.literals.values() if not cls.is_fn]]
    return Classes(own, nameable_classes(module.scope), Naming.within(module))


def show_dispatch(page: Page, classes: Classes, chosen: Sequence[AnyClass]) -> None:
    """The whole table, one visitor's rows, or the search for a visitor and an acceptor."""
    if len(chosen) == 2:
        show_search(page, classes.naming, *chosen)
    elif visitors := chosen or classes.own:
        table = DispatchTable(page, classes.naming, classes.hierarchy(visitors))
        table.show(dict.fromkeys(visitors))
    else:
        page.write("There are no classes but the root, whose method returns the acceptor.")
