"""Classes and constants as they were written: their text, and the names that each one uses."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from peripaton.frontend.modules import CheckedModule, Class, Constant, Scope
from peripaton.frontend.symbols import SymbolKey, class_key, constant_key
from peripaton.frontend.syntax import Binding, Import
from visicalc.source import Span
from visicalc.source.names import Use


class Written(NamedTuple):
    key: SymbolKey
    name: Span
    """Where the name is declared. This identifies the declaration, as it does in a `Use`."""
    whole: Span
    uses: Sequence[Use]
    """Of classes and constants, in the order of the text."""

    def is_in(self, scope: Scope) -> bool:
        """Whether its name still refers to it."""
        entity = look_up(scope, self.key)
        return entity is not None and entity.span == self.name


def look_up(scope: Scope, key: SymbolKey) -> Class | Constant | None:
    return scope.classes.get(key.name) if key.kind == "class" else scope.constants.get(key.name)


def top_level_uses(module: CheckedModule) -> list[Use]:
    """The uses of classes and constants that the module spells out, in the order of the text."""
    uses = {
        use.span.start: use
        for use in module.uses
        if use.declaration.kind in ("class", "constant") and use.span.source is module.source
    }
    return [uses[start] for start in sorted(uses)]


def declarations_of(module: CheckedModule) -> Iterator[Written]:
    uses = top_level_uses(module)
    starts = [use.span.start for use in uses]
    for item in module.syntax.items:
        if not isinstance(item, Import):
            key = (constant_key if isinstance(item, Binding) else class_key)(item.name.text)
            inside = uses[bisect_left(starts, item.span.start) : bisect_left(starts, item.span.end)]
            yield Written(key, item.name.span, item.span, inside)


def declaration_of(module: CheckedModule, entity: Class | Constant) -> Written | None:
    """None for a primitive or `it`, which have no text."""
    return next((each for each in declarations_of(module) if each.name == entity.span), None)


def users_of_replaced(
    before: Scope, after: Scope, modules: Iterable[CheckedModule]
) -> tuple[list[str], list[str]]:
    """The current declarations in `modules` that use a replaced name, and those names."""
    replaced = _no_longer_named(before.classes, after.classes)
    replaced |= _no_longer_named(before.constants, after.constants)
    users: list[str] = []
    used: dict[str, None] = {}
    for module in modules if replaced else ():
        if any(use.declaration.span in replaced for use in module.uses):
            for each in declarations_of(module):
                names = [u.declaration.name for u in each.uses if u.declaration.span in replaced]
                if names and each.is_in(after):
                    users.append(each.key.name)
                    used.update(dict.fromkeys(names))
    return users, list(used)


def _no_longer_named(
    before: Mapping[str, Class | Constant], after: Mapping[str, Class | Constant]
) -> set[Span]:
    """Where each replaced name was declared. Those with no text, and so no place, are left out."""
    return {
        old.span for name, old in before.items() if after.get(name) is not old and old.span.text
    }
