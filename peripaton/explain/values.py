"""Values for people to read: wrapped on a terminal, and elided where they are huge."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from peripaton.explain.outline import Brackets, Outline, Shape
from peripaton.explain.page import Page
from peripaton.runtime.printing import show_value, spell_value
from peripaton.runtime.values import Cons, Nil, field_names
from translators.python.runtime import Spelling, pieces

_WHOLE_ON_A_TERMINAL, _WHOLE_IN_A_FILE = 4_000, 100_000
"""A value of up to this many characters is printed whole."""
_ELIDED_SIZE, _ELIDED_LINES = 800, 20
_LOOK_AHEAD = 2_000
"""How far along a chain of `Cons` we look for the `Nil` that makes it a list."""


def value_shape(value: Any) -> str | Brackets:
    if type(value) is Cons and _seems_a_list(value):
        return Brackets("[", _heads(value))
    if field_names(value):
        return Brackets(f"new {value._name}[", [getattr(value, slot) for slot in value.__slots__])
    return show_value(value)


def _seems_a_list(value: Any) -> bool:
    for _ in range(_LOOK_AHEAD):
        if type(value := value.tail) is not Cons:
            return type(value) is Nil
    return True


def _heads(value: Any) -> Iterator[Any]:
    while type(value) is Cons:
        yield value.head
        value = value.tail


def write_value(page: Page, value: Any) -> bool:
    """Prints a Peripaton value as `run` does, if it is not huge. Says whether it was whole."""
    return write_tree(page, value, value_shape, spell_value)


def write_tree(page: Page, root: Any, shape: Shape, spell: Callable[[Any], Spelling]) -> bool:
    """Prints any tree. `spell` gives its exact text; `shape` is used to wrap or elide it."""
    room = page.room(_WHOLE_IN_A_FILE if page.width is None else _WHOLE_ON_A_TERMINAL)
    text = _text_within(room, pieces(root, spell))
    if text is None:
        page.write(_elided(root, shape, page.width))
    elif page.width is None or len(text) > _WHOLE_ON_A_TERMINAL:
        page.write(text)
    else:
        page.write(Outline(root, shape, len(text)).wrapped(page.width))
    return text is not None


def _elided(root: Any, shape: Shape, width: int | None) -> str:
    if width is None:
        return Outline(root, shape, _ELIDED_SIZE).line()
    room = _ELIDED_SIZE
    while (text := Outline(root, shape, room).wrapped(width)).count("\n") >= _ELIDED_LINES:
        room = room * 3 // 4
    return text


def _text_within(room: int, text: Iterable[str]) -> str | None:
    kept = []
    for piece in text:
        if (room := room - len(piece)) < 0:
            return None
        kept.append(piece)
    return "".join(kept)
