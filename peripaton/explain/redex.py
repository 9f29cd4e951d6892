"""Shows a term with its redex underlined, for any calculus that has evaluation contexts.

    (new Not[] (new Not[] new True[]))
               ^^^^^^^^^^^^^^^^^^^^^^

A long term is shown only near its redex, so every step takes about the same time.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from peripaton.explain.outline import ELLIPSIS, Brackets, Outline, Shape
from peripaton.explain.page import Page, Style
from visicalc.diagnostics.render import cell_width

INDENT = "  "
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
) -> list[str]:
    """The indented lines of the term. `layers` gives the evaluation context, innermost first."""
    room = room_for_a_term(page)
    outline = Outline(redex, shape, room)
    around = _Surroundings(layers(), shape, room - len(outline.line()), room)
    if not (outline.is_whole and around.is_whole):
        outline = Outline(redex, shape, room // 3)
        around = _Surroundings(layers(), shape, room // 3, room // 12)
    rows = marked_rows(page, "".join(around.before), outline.line(), "".join(around.after))
    return [INDENT + row for row in rows]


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


def marked_rows(page: Page, before: str, redex: str, after: str) -> Iterator[str]:
    """The term in rows that fit the page, with carets under the redex."""
    text, first, last = before + redex + after, len(before), len(before) + len(redex)
    for start, end in _rows(text, page.width - len(INDENT) if page.width else None):
        cuts = [start, *[min(max(cut, start), end) for cut in (first, last)], end]
        left, marked, right = [text[cuts[i] : cuts[i + 1]] for i in range(3)]
        yield left + page.paint(marked, Style.MARK) + right
        if marked:
            yield " " * cell_width(left) + page.paint("^" * cell_width(marked), Style.MARK)


def _rows(text: str, width: int | None) -> Iterator[tuple[int, int]]:
    """Where each row starts and ends. It breaks before a `new`, a `(` or a lambda if it can."""
    start = 0
    while width and cell_width(text[start : start + width + 1]) > width:
        end = start + width
        while cell_width(text[start:end]) > width:
            end -= 1
        latest = max(text.rfind(word, start + 1, end + len(word)) for word in ("new ", "(", "\\"))
        end = latest if latest > start + width // 2 else end
        yield start, end - (text[end - 1] == " ")
        start = end
    yield start, len(text)
