"""Compiled code as plain data, which `marshal` can cache and which loads without the compiler."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from types import CodeType
from typing import TYPE_CHECKING, Any, NamedTuple

from visicalc.source import Source, new_span

if TYPE_CHECKING:
    from translators.python.emitter import Site
    from translators.python.statements import Listing

_PART_LINES = 20_000
"""Python's compiler needs kilobytes for each line, so a long listing is compiled in parts."""


class CodeUnit(NamedTuple):
    parts: list[CodeType]
    sites: list[tuple[int, int, int, str, tuple[str, ...], int | None]]
    """Each `Site`, with the index of its source, a start and an end in place of its span."""
    lines: dict[int, int]
    """The index in `sites` for each line of the code that can fail."""

    def load(
        self, source: Source, namespace: dict[str, Any], others: Sequence[Source] = ()
    ) -> None:
        """Defines the unit's classes and functions in `namespace`, with what `stack` reads.

        Code may have been inlined from `others`, which are the sources from index 1 on.
        """
        sources = [source, *others]
        namespace["_lines"] = self.lines
        namespace["_sites"] = [
            (new_span((sources[index], start, end)), kind, operands, within)
            for index, start, end, kind, operands, within in self.sites
        ]
        for code in self.parts:
            exec(code, namespace)


def compile_listing(
    listing: Listing, sites: Sequence[Site], others: Mapping[Source, int] | None = None
) -> CodeUnit:
    """`others` gives the index of each source that code was inlined from."""
    indexes = others or {}
    plain = [
        (indexes.get(span.source, 0), span.start, span.end, kind, operands, within)
        for span, kind, operands, within in sites
    ]
    return CodeUnit(list(_compiled_parts(listing.lines)), plain, listing.sites)


def _compiled_parts(lines: Sequence[str]) -> Iterator[CodeType]:
    """Cuts a long listing between definitions. Each part keeps its line numbers."""
    start = 0
    while start < len(lines):
        end = start + _PART_LINES
        while end < len(lines) and (lines[end] or lines[end - 1]):
            end += 1
        code = compile("\n".join(lines[start:end]) + "\n", "<peripaton>", "exec", dont_inherit=True)
        yield _moved_down(code, start) if start else code
        start = end


def _moved_down(code: CodeType, lines: int) -> CodeType:
    """Adds to every line number. Padding each part with blank lines would take quadratic time."""
    constants = [_moved_down(c, lines) if isinstance(c, CodeType) else c for c in code.co_consts]
    return code.replace(co_firstlineno=code.co_firstlineno + lines, co_consts=tuple(constants))
