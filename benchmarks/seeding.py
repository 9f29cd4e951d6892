"""Puts one mistake at a time into a module of the library, as an edit to its text."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from peripaton.analysis.declarations import expressions_of
from peripaton.frontend.imports import with_dependencies
from peripaton.frontend.modules import CheckedModule, Class
from peripaton.frontend.syntax import ExtraInvocation, Select
from peripaton.frontend.walk import walk
from visicalc.source import Span
from visicalc.syntax import Invocation

MISSPELT, FOREIGN = "a misspelt field", "another class's field"
TOO_MANY, TOO_FEW, REMOVED = "an extra too many", "an extra too few", "a removed method"
KINDS = (MISSPELT, FOREIGN, TOO_MANY, TOO_FEW, REMOVED)


class Seed(NamedTuple):
    kind: str
    span: Span
    replacement: str

    @property
    def text(self) -> str:
        original = self.span.source.text
        return original[: self.span.start] + self.replacement + original[self.span.end :]


def seeds_for(module: CheckedModule, random: Random) -> Iterator[Seed]:
    """One of each kind, at every place that can take one."""
    classes = [cls for each in with_dependencies(module) for cls in each.classes]
    for expr in walk(*expressions_of(module)):
        if isinstance(expr, Select) and not module.constant_at(expr):
            field = expr.field
            yield Seed(MISSPELT, field.span, _misspelt(field.text, random))
            # A field that stands beside this one in some class might be no mistake at all.
            beside = {name for cls in classes if field.text in cls.layout for name in cls.fields}
            fields = {"head", "tail"}.union(*[cls.fields for cls in classes])
            if others := sorted(fields - beside - _siblings_in_a_list(field.text)):
                yield Seed(FOREIGN, field.span, random.choice(others))
        elif isinstance(expr, Invocation):
            end = expr.span.end - 1
            yield Seed(TOO_MANY, Span(module.source, end, end), " <0>")
        elif isinstance(expr, ExtraInvocation):
            yield from _with_other_extras(expr)
    anonymous = [cls for cls in module.literals.values() if not cls.is_fn]
    for visitor in (*module.classes, *anonymous):
        for accepted, method in visitor.methods.items():
            if not _has_a_substitute(visitor, accepted):
                yield Seed(REMOVED, method.span, "")


def _has_a_substitute(visitor: Class, accepted: Class) -> bool:
    """Whether another method would run in place of this one, which makes a different program."""
    return any(
        general in owner.methods and (owner, general) != (visitor, accepted)
        for owner in visitor.lineage()
        if owner.parent
        for general in accepted.lineage()
    )


def _siblings_in_a_list(field: str) -> set[str]:
    return {"head", "tail"} if field in ("head", "tail") else set()


def _misspelt(name: str, random: Random) -> str:
    """With one letter doubled."""
    index = random.randrange(len(name))
    return name[: index + 1] + name[index:]


def _with_other_extras(call: ExtraInvocation) -> Iterator[Seed]:
    source = call.span.source
    closing = source.text.rindex(">", 0, call.span.end)
    yield Seed(TOO_MANY, Span(source, closing, closing), ", 0")
    if len(call.extras) == 1:
        opening = source.text.index("<", call.acceptor.span.end)
        yield Seed(TOO_FEW, Span(source, opening, closing + 1), "")
    else:
        comma = source.text.index(",", call.extras[-2].span.end)
        yield Seed(TOO_FEW, Span(source, comma, closing), "")
