"""Prints as much of a tree as there is room for, in time proportional to the room, not the tree.

A value may be a list of millions, or share its parts so that its text is exponentially long.
So parts are chosen breadth first until the room is used up, where a step to the next sibling costs
the same as a step to the first child. `...` stands for the parts that are left out:

    [new Pair[0, 0], new Pair[1, 1], new Pair[2, ...], ...]
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from visicalc.diagnostics.render import cell_width
from visicalc.limits.recursion import deep_recursion

ELLIPSIS = "..."
_END = object()


class Brackets(NamedTuple):
    """How a node with children prints. `parts` is read lazily, so it may be very long."""

    opening: str
    parts: Iterable[Any]
    closing: str = "]"
    separator: str = ", "


Shape: TypeAlias = Callable[[Any], str | Brackets]
"""Says how a node prints: as a string if it is a leaf, or else as `Brackets`."""


@dataclass(slots=True, eq=False)
class Bracketed:
    brackets: Brackets
    shown: list[Bracketed | str] = field(default_factory=list)
    width: int = 0


class Outline:
    def __init__(self, root: Any, shape: Shape, room: int) -> None:
        self.is_whole = True
        self._top = Bracketed(Brackets("", (), "", ""))
        self._room = room
        groups = [self._top]
        # Each group that has more to show, with its next part and the parts after that.
        waiting: deque[tuple[Bracketed, Any, Iterator[Any]]] = deque([(self._top, root, iter(()))])
        while waiting:
            group, node, later = waiting.popleft()
            if (part := self._show(shape(node), group)) is None:
                continue
            if isinstance(part, Bracketed):
                groups.append(part)
                inner = iter(part.brackets.parts)
                if (first := next(inner, _END)) is not _END:
                    waiting.append((part, first, inner))
            if (following := next(later, _END)) is not _END:
                waiting.append((group, following, later))
        for group in reversed(groups):
            opening, _, closing, separator = group.brackets
            gaps = len(separator) * max(len(group.shown) - 1, 0)
            group.width = cell_width(opening + closing) + gaps + sum(map(_width, group.shown))

    def _show(self, form: str | Brackets, group: Bracketed) -> Bracketed | str | None:
        """Adds a part to its group. Where there is no room, ends the group and gives None."""
        size = len(form if isinstance(form, str) else form.opening + form.closing)
        size += len(group.brackets.separator) if group.shown else 0
        if size > self._room:
            self.is_whole = False
            if isinstance(form, str) and self._room >= 20:
                form, size = _without_middle(form, self._room // 2), self._room // 2
            elif group is not self._top:
                group.shown.append(ELLIPSIS)
                return None
        self._room -= size
        group.shown.append(form if isinstance(form, str) else Bracketed(form))
        return group.shown[-1]

    def line(self) -> str:
        pieces: list[str] = []
        with deep_recursion():
            _write_flat(self._top, pieces)
        return "".join(pieces)

    def wrapped(self, width: int) -> str:
        """The text in lines. A group that does not fit gets a line for each part, or wraps if its
        parts are small.
        """
        lines = _Lines(width)
        with deep_recursion():
            lines.write(self._top.shown[0], 0)
        return "".join(lines.pieces)


def _without_middle(text: str, room: int) -> str:
    """Shortens a long string or number by putting `...` in place of its middle."""
    kept = (room - len(ELLIPSIS)) // 2
    return text[:kept] + ELLIPSIS + text[-kept:]


def _width(part: Bracketed | str) -> int:
    return cell_width(part) if isinstance(part, str) else part.width


def _write_flat(part: Bracketed | str, pieces: list[str]) -> None:
    if isinstance(part, str):
        pieces.append(part)
        return
    pieces.append(part.brackets.opening)
    for index, inner in enumerate(part.shown):
        pieces.append(part.brackets.separator if index else "")
        _write_flat(inner, pieces)
    pieces.append(part.brackets.closing)


class _Lines:
    def __init__(self, width: int) -> None:
        self.pieces: list[str] = []
        self._width = width
        self._column = 0

    def write(self, part: Bracketed | str, indent: int) -> None:
        if isinstance(part, str) or not part.shown or self._fits(_width(part)):
            _write_flat(part, self.pieces)
            self._column += _width(part)
            return
        opening, _, closing, separator = part.brackets
        # A chain of one-field values, or a group far to the right, wraps with no more indentation.
        is_chain = len(part.shown) == 1 and _has_one_part(part.shown[0])
        runs_on = is_chain or indent > self._width // 2 or self._column > indent
        inside = indent if runs_on else indent + 2
        fills = runs_on or all(_width(each) <= self._width // 4 for each in part.shown)
        self._word(opening, indent)
        for index, inner in enumerate(part.shown):
            if index:
                self._word(separator.rstrip(), indent)
            if index and fills and self._fits(_width(inner) + 1):
                self._word(" ", indent)
            elif index or not runs_on or (isinstance(inner, str) and not self._fits(len(inner))):
                self._break(inside)
            self.write(inner, inside)
        if not runs_on:
            self._break(indent)
        self._word(closing, indent)

    def _fits(self, width: int) -> bool:
        """Whether so many columns fit on this line, with one to spare for a comma."""
        return self._column + width < self._width

    def _word(self, text: str, indent: int) -> None:
        if text != "," and self._column > indent and not self._fits(cell_width(text)):
            self._break(indent)
        self.pieces.append(text)
        self._column += cell_width(text)

    def _break(self, indent: int) -> None:
        self.pieces.append("\n" + " " * indent)
        self._column = indent


def _has_one_part(part: Bracketed | str) -> bool:
    return isinstance(part, Bracketed) and len(part.shown) == 1
