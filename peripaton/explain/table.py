"""The method that each pair of classes gets, and why.

    visitor    acceptor   method                       why
    Decorator  Shape      Decorator's, for Shape       its own
    Decorator  Circle     Decorator's, for Shape       its own, for the nearest ancestor
    Decorator  any other  the root's                   no other applies

The table can be quadratic in the number of classes. A large one is cut down to the declared
methods and the pairs where ambiguity begins, since the other rows follow from those.
"""

from __future__ import annotations

import sys
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import Any

from peripaton.explain.choices import Hierarchy, methods_of, rivals
from peripaton.explain.naming import AnyClass, Naming
from peripaton.explain.page import Page, Style
from peripaton.explain.shown import DispatchRow, method_span
from visicalc.classes import Choice
from visicalc.diagnostics.wording import counted, listed

_MOST_TRIES = 5_000_000
"""The budget for a full table, in method look-ups. A pair may need one for each level of depth."""
_MOST_ROWS, _MOST_CONFLICTS, _MOST_RIVALS, _MOST_NAMES = 2_000, 100, 8, 200

_Pair = tuple[AnyClass, AnyClass]
_Row = tuple[AnyClass, AnyClass, Choice[Any]]


class DispatchTable:
    def __init__(self, page: Page, naming: Naming, hierarchy: Hierarchy) -> None:
        self._page = page
        self._name = naming
        self._hierarchy = hierarchy

    def show(self, visitors: Collection[AnyClass]) -> None:
        with_methods: set[AnyClass | None] = set()
        for cls in self._hierarchy.classes:
            if cls.parent and (cls.methods or cls.parent in with_methods):
                with_methods.add(cls)
        ours = [cls for cls in self._hierarchy.classes if cls in visitors and cls in with_methods]
        pairs = self._every_pair(ours)
        if pairs is None:
            self._show_briefly(ours)
        elif pairs:
            self._write_rows([(v, a, v.dispatch(a)) for v, a in pairs])
            self._write_conflicts([pair for pair in pairs if rivals(*pair)])
        if plain := [self._name(cls) for cls in visitors if cls not in with_methods]:
            names = listed(plain, most=self._page.room(_MOST_NAMES))
            verb = "has" if len(plain) == 1 else "have"
            self._page.write(
                *[""] * bool(ours),
                *self._page.paragraph(
                    f"{names} {verb} only the root's method, which returns the acceptor."
                ),
            )

    def _every_pair(self, visitors: Sequence[AnyClass]) -> list[_Pair] | None:
        """The pairs that get a row, or None if there are too many.

        Each visitor's last pair has the root as its acceptor, which stands for all the others.
        """
        root, *acceptors = self._hierarchy.classes
        tries = len(visitors) * len(acceptors) * max(*self._hierarchy.depth.values(), 10)
        if tries > self._page.room(_MOST_TRIES):
            return None
        pairs: list[_Pair] = []
        for visitor in visitors:
            pairs += [(visitor, a) for a in acceptors if visitor.dispatch(a).accepted is not root]
            pairs.append((visitor, root))
            if len(pairs) > self._page.room(_MOST_ROWS):
                return None
        return pairs

    def _show_briefly(self, visitors: Sequence[AnyClass]) -> None:
        if len(visitors) == 1:  # One visitor alone is shown with all that it inherits.
            rows = [(visitors[0], c.accepted, c) for c in reversed(methods_of(visitors[0]))]
        else:
            rows = [(each, a, Choice(each, a)) for each in visitors for a in each.methods]
        self._write_rows(rows, briefly=True)
        self._page.write(
            "",
            *self._page.paragraph(
                f"With {len(self._hierarchy.classes) - 1:,} classes, only the declared methods are "
                "listed. Name a visitor and an acceptor to see their method, or give --full."
            ),
        )
        wanted = set(visitors)
        conflicts = (pair for pair in self._hierarchy.conflicts() if pair[0] in wanted)
        self._write_conflicts(list(islice(conflicts, _MOST_CONFLICTS + 1)), briefly=True)

    def _write_rows(self, rows: Sequence[_Row], *, briefly: bool = False) -> None:
        shown = []
        for index, (visitor, acceptor, choice) in enumerate(rows):
            is_alone = not briefly and (index == 0 or rows[index - 1][0] is not visitor)
            others = "any" if is_alone else "any other"
            row = DispatchRow(
                self._name(visitor),
                self._name(acceptor) if acceptor.parent else others,
                self._method(choice),
                self._why(visitor, acceptor, choice),
                is_ambiguous=not briefly and bool(rivals(visitor, acceptor)),
                pair=(visitor, acceptor),
                method=method_span(choice),
            )
            shown.append(row)
        self._page.write_table(shown)

    def _method(self, choice: Choice[Any]) -> str:
        if choice.falls_through:
            return "the root's"
        return f"{self._name(choice.owner)}'s, for {self._name(choice.accepted)}"

    def _why(self, visitor: AnyClass, acceptor: AnyClass, choice: Choice[Any]) -> str:
        if choice.falls_through:
            return "no other applies"
        whose = "its own" if choice.owner is visitor else "inherited"
        return whose if choice.accepted is acceptor else f"{whose}, for the nearest ancestor"

    def _write_conflicts(self, pairs: Sequence[_Pair], *, briefly: bool = False) -> None:
        if not pairs:
            return
        shown = pairs[: _MOST_CONFLICTS if briefly else sys.maxsize]
        where = counted(len(shown), "pair") + (" and their subclasses" if briefly else "")
        more = ", among others" if len(shown) < len(pairs) else ""
        heading = f"Symmetric dispatch would be ambiguous for {where}{more}:"
        self._page.write("", self._page.paint(heading, Style.WARNING))
        for visitor, acceptor in shown:
            self._page.write(f"  {self._name(visitor)} visits {self._name(acceptor)}")
            self._page.write(*[f"    {line}" for line in contest(self._name, visitor, acceptor)])


def contest(naming: Naming, visitor: AnyClass, acceptor: AnyClass) -> Iterator[str]:
    """Lines that name the chosen method and its rivals, for an ambiguous pair."""
    yield f"chosen: {naming.method(visitor.dispatch(acceptor))}, more specific in the acceptor"
    others = rivals(visitor, acceptor)
    for rival in others[:_MOST_RIVALS]:
        yield f"rival:  {naming.method(rival)}, more specific in the visitor"
    if len(others) > _MOST_RIVALS:
        yield f"and {counted(len(others) - _MOST_RIVALS, 'more rival')}"
