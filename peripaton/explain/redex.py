"""Prints a term round its redex, for any calculus that has evaluation contexts.

A long term is shown only near its redex, so every step takes about the same time.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from peripaton.explain.outline import ELLIPSIS, Brackets, Outline, Shape
from peripaton.explain.page import Page
from peripaton.explain.shown import MarkedTerm

_ROOM_IN_A_FILE, _ROWS_ON_A_TERMINAL = 1_000, 4


class Layer(NamedTuple):
    """One node on the path from the redex to the root of the term."""

    brackets: Brackets
    before: Iterable[Any]
    """The node's parts to the left of the path, nearest first."""
    after: Iterable[Any]


def room_for_a_term(page: Page) -> int:
    return page.room(page.width * _ROWS_ON_A_TERMINAL if page.width else _ROOM_IN_A_FILE)


def marked_term(
    page: Page, redex: Any, layers: Callable[[], Iterable[Layer]], shape: Shape
) -> MarkedTerm:
    """`layers` gives the evaluation context, innermost first."""
    room = room_for_a_term(page)
    outline = Outline(redex, shape, room)
    around = _Surroundings(layers(), shape, room - len(outline.line()), room)
    if not (outline.is_whole and around.is_whole):
        outline = Outline(redex, shape, room // 3)
        around = _Surroundings(layers(), shape, room // 3, room // 12)
    return MarkedTerm("".join(around.before), outline.line(), "".join(around.after))


class _Surroundings:
    """The text of an evaluation context, from the hole outward for as long as there is room."""

    def __init__(
        self, layers: Iterable[Layer], shape: Shape, room: int, room_for_each: int
    ) -> None:
        self.before: deque[str] = deque()
        self.after: list[str] = []
        self.is_whole = True
        self._shape, self._room, self._room_for_each = shape, room, room_for_each
        for (opening, _, closing, separator), before, after in layers:
            if self._room <= 0:
                self.is_whole = False
                self.before.appendleft(f"{ELLIPSIS} ")
                self.after.append(f" {ELLIPSIS}")
                break
            self.before.extendleft(text + separator for text in self._texts(before))
            self.after.extend(separator + text for text in self._texts(after))
            self.before.appendleft(opening)
            self.after.append(closing)
            self._room -= len(opening + closing)

    def _texts(self, terms: Iterable[Any]) -> Iterator[str]:
        for term in terms:
            if self._room <= 0:
                self.is_whole = False
                yield ELLIPSIS
                return
            outline = Outline(term, self._shape, min(self._room, self._room_for_each))
            self.is_whole &= outline.is_whole
            self._room -= len(text := outline.line()) + 2
            yield text
