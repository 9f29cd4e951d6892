"""Primitives that inner loops use, as Python expressions in place of a call.

Each raises on arguments that the primitive refuses, and before it has any effect.
`runtime.failures` then calls the primitive itself, for the message.
"""

from __future__ import annotations

from typing import NamedTuple

from peripaton.frontend.imports import nearest_first
from peripaton.frontend.modules import PRIMITIVES, CheckedModule, Constant


class Intrinsic(NamedTuple):
    """In the templates, {0} is the primitive, {1} the acceptor, and the extras follow."""

    extras: int
    value: str | None
    """None for `Unit`."""
    effect: str | None = None


_INTRINSICS = {
    "unbox": Intrinsic(0, "{1}._content"),
    # The read comes first because a class with very many fields would accept any attribute.
    "setBox": Intrinsic(1, None, effect="{1}._content; {1}._content = {2}"),
    "textLength": Intrinsic(0, "len({1})"),
    "slice": Intrinsic(2, "{1}[{2}:{3}] if {2} >= 0 <= {3} else {0}._visit2({1}, {2}, {3})"),
    "codeAt": Intrinsic(1, "ord({1}[{2}]) if 0 <= {2} < len({1}) else {0}._visit1({1}, {2})"),
}


def intrinsic_for(constant: Constant, user: CheckedModule) -> Intrinsic | None:
    """For a constant that is a primitive, or another name for one, as `getCell` is."""
    home = next(each for each in nearest_first(user) if each.source is constant.span.source)
    if home is PRIMITIVES:
        return _INTRINSICS.get(constant.name)
    definition = home.syntax.definitions[home.constants.index(constant)]
    original = home.constant_at(definition.value)
    return intrinsic_for(original, home) if original else None
