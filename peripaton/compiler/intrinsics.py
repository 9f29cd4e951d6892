"""Primitives that inner loops use, as Python expressions in place of a call.

Each raises on arguments that the primitive refuses, and before it has any effect.
`runtime.failures` then calls the primitive itself, for the message.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from peripaton.frontend.modules import PRIMITIVES, CheckedModule, Constant
from visicalc.source import Source


class Intrinsic(NamedTuple):
    """In the templates, {0} is the primitive, {1} the acceptor, and the extras follow."""

    extras: int
    value: str | None = None
    """An expression for the result."""
    effect: str | None = None
    """Or statements, after which the result is `Unit`."""
    fills: str | None = None
    """Or statements that cannot fail, and that set {result}."""


_INTRINSICS = {
    "box": Intrinsic(
        0, fills="{result} = Box(); {result}._content = {1}; {result}._identity = next(_identities)"
    ),
    "unbox": Intrinsic(0, "{1}._content"),
    # The read comes first because a class with very many fields would accept any attribute.
    "setBox": Intrinsic(1, effect="{1}._content; {1}._content = {2}"),
    "raise": Intrinsic(0, effect="raise Raised({1})"),
    "textLength": Intrinsic(0, "len({1})"),
    "slice": Intrinsic(2, "{1}[{2}:{3}] if {2} >= 0 <= {3} else {0}._visit2({1}, {2}, {3})"),
    "codeAt": Intrinsic(1, "ord({1}[{2}]) if 0 <= {2} < len({1}) else {0}._visit1({1}, {2})"),
}


def intrinsic_for(constant: Constant, home: Callable[[Source], CheckedModule]) -> Intrinsic | None:
    """For a constant that is a primitive, or another name for one, as `getCell` is."""
    module = home(constant.span.source)
    if module is PRIMITIVES:
        return _INTRINSICS.get(constant.name)
    definition = module.syntax.definitions[module.constants.index(constant)]
    original = module.constant_at(definition.value)
    return intrinsic_for(original, home) if original else None
