"""Decides which reads `e.x` are renamed with a field `x`.

A read finds its field by name at run time, so one read may serve several classes. It goes with
the field if it can read no other field of that name, and stays if it cannot read this one.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from peripaton.analysis import Analysis
from peripaton.frontend.imports import nearest_first
from peripaton.frontend.modules import CheckedModule
from peripaton.frontend.syntax import Select
from peripaton.ide.edits import Refused
from peripaton.ide.navigation import fields_named
from peripaton.ide.occurrences import NameIndex, field_of, same_declaration
from peripaton.ide.open_files import key_of
from peripaton.stdlib_files import is_standard
from visicalc.diagnostics.wording import quoted
from visicalc.source import Span
from visicalc.source.names import Declaration


class _Reach(NamedTuple):
    """What one read can find, over all the programs that it is part of."""

    fields: list[Declaration]
    """The fields of the old name that the classes inferred there have."""
    unproven: list[Declaration]
    """Those that it may find besides, because not all its classes could be inferred."""


def reads_to_rename(field: Declaration, new: str, programs: Sequence[CheckedModule]) -> list[Span]:
    """The names in the reads of `field`. Raises `Refused` if a read can neither go nor stay."""
    home = key_of(field.span.source)
    holders = [p for p in programs if any(key_of(m.source) == home for m in nearest_first(p))]
    modules = list(dict.fromkeys(module for each in holders for module in nearest_first(each)))
    for module in modules:
        if field.name in module.gaps.mentioned:
            name = quoted(field.name)
            raise Refused(f"{module.source.name} has {name} in a declaration that does not parse")
    reads = {module: _reads_in(module, (field.name, new)) for module in modules}
    readers = {module for module in modules if reads[module] and not is_standard(module.source)}
    # A module that reads the field may also serve programs that know nothing of its class.
    others = [each for each in programs if not readers.isdisjoint(nearest_first(each))]
    reaches: dict[Span, _Reach] = {}
    for program in dict.fromkeys([*holders, *others]):
        _add_reaches(reaches, program, reads, field.name)
    return [span for span, reach in reaches.items() if _goes_with(field, span, reach, new)]


def _reads_in(module: CheckedModule, names: Iterable[str]) -> list[Select]:
    return [read for read in NameIndex(module).field_reads if read.field.text in names]


def _add_reaches(
    reaches: dict[Span, _Reach],
    program: CheckedModule,
    reads: dict[CheckedModule, list[Select]],
    name: str,
) -> None:
    modules = list(nearest_first(program))
    if not (found := [read for module in modules for read in reads.get(module, ())]):
        return
    analysis, namesakes = Analysis([program]), fields_named(name, program)
    # The analysis does not see into a declaration that was dropped.
    has_gaps = any(module.gaps.mentioned for module in modules)
    can_catch = any(module.source.name == "<stdlib>/errors.per" for module in modules)
    for read in found:
        inferred = analysis.classes_of(read.target)
        reach = reaches.setdefault(read.field.span, _Reach([], []))
        reach.fields.extend(each for cls in inferred.classes if (each := field_of(cls, name)))
        is_unreached = not inferred.classes and not is_standard(read.span.source)
        is_unknown = inferred.is_open or has_gaps
        is_unknown |= is_unreached and read.span.source is program.source
        # A read of the new name fails on this class. Only a program that catches can rely on it.
        if is_unknown and (read.field.text == name or can_catch):
            reach.unproven.extend(namesakes)


def _goes_with(field: Declaration, span: Span, reach: _Reach, new: str) -> bool:
    def is_ours(each: Declaration) -> bool:
        return same_declaration(each, field)

    read = f"the {quoted('.' + span.text)} at {span}"
    possible = [*reach.fields, *reach.unproven]
    if not any(map(is_ours, possible)):
        return False
    if unicodedata.normalize("NFC", span.text) == new:
        raise Refused(f"{read} could then read this field")
    if is_standard(span.source):
        raise Refused(f"{read} may read this field, and is in the standard library")
    for other in possible:
        if not is_ours(other):
            where = f"the one at {other.span}" if other.span.text else "that of a list"
            raise Refused(f"{read} may read this field, but also {where}")
    return True
