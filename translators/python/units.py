"""Compiled code as plain data, which `marshal` can cache and which loads without the compiler."""

from __future__ import annotations

from collections.abc import Sequence
from types import CodeType
from typing import TYPE_CHECKING, Any, NamedTuple

from visicalc.source import Source, Span

if TYPE_CHECKING:
    from translators.python.emitter import Site
    from translators.python.statements import Listing


class Unit(NamedTuple):
    code: CodeType
    sites: list[tuple[int, int, str, tuple[str, ...]]]
    """Each site's start and end in the source, its kind and its operands."""
    lines: dict[int, int]
    """The index in `sites` for each line of the code that can fail."""

    def load(self, source: Source, namespace: dict[str, Any]) -> None:
        """Defines the unit's classes and functions in `namespace`, with what `stack` reads."""
        namespace["_lines"] = self.lines
        namespace["_sites"] = [
            (Span(source, start, end), kind, operands) for start, end, kind, operands in self.sites
        ]
        exec(self.code, namespace)


def compile_listing(listing: Listing, sites: Sequence[Site]) -> Unit:
    code = compile(listing.text(), "<peripaton>", "exec", dont_inherit=True)
    plain = [(span.start, span.end, kind, operands) for span, kind, operands in sites]
    return Unit(code, plain, listing.sites)
