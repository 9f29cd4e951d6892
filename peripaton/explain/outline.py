"""As much of a tree as there is room for, in time that depends on the room and not on the tree.

A value may be a list of millions, or share its parts so that its text is exponentially long.
Parts are shown in order of their distance from the opening bracket, where a move to the next
sibling and a move inward count alike, until the room is used. `...` stands for the others:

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
    """A node with parts. They are asked for one at a time."""

    opening: str
    parts: Iterable[Any]
    closing: str = "]"
    separator: str = ", "


Shape: TypeAlias = Callable[[Any], str | Brackets]
"""How one node of a tree prints."""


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
        """A group that does not fit has a part on each line, or as many small ones as fit."""
        lines = _Lines(width)
        with deep_recursion():
            lines.write(self._top.shown[0], 0)
        return "".join(lines.pieces)


def _without_middle(text: str, room: int) -> str:
    """Keeps both ends of a string or a number."""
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
        # A chain of one-field values, or anything far to the right, runs on like a paragraph.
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
        """Leaves a column for a comma."""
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
