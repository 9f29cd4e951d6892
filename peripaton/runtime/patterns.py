"""The checks of a pattern in a `let`. Both engines use them, so they word the errors alike."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from peripaton.runtime.operations import describe, select_field
from peripaton.runtime.values import Cons, Fault, Nil, unchain
from translators.python.runtime import lineage
from visicalc.diagnostics.wording import counted, quoted


def wrong_class(value: Any, wanted: str) -> Fault:
    return Fault(f"this pattern takes a {quoted(wanted)}, but is given {describe(value)}")


def is_instance(value: Any, cls: type) -> bool:
    return type(value) is cls or cls in lineage(type(value))


def require_class(value: Any, cls: type, name: str) -> None:
    if not is_instance(value, cls):
        raise wrong_class(value, name)


def list_items(
    value: Any, count: int, is_a: Callable[[Any, type], bool] = is_instance
) -> list[Any]:
    """The items of a list that must have `count` of them. A subclass of `Cons` is a `Cons`."""
    items: list[Any] = []
    rest = value
    while len(items) < count and is_a(rest, Cons):
        items.append(rest.head if type(rest) is Cons else select_field(rest, "head"))
        rest = rest.tail if type(rest) is Cons else select_field(rest, "tail")
    if len(items) == count and is_a(rest, Nil):
        return items
    heads, end = unchain(value)
    length = f", which has {len(heads):,}" if type(end) is Nil else ""
    wanted = f"a list of {counted(count, 'item')}"
    raise Fault(f"this pattern takes {wanted}, but is given {describe(value)}{length}")
