"""Which names a place in a module can see: those of imports, and local variables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from peripaton.frontend.modules import BUILT_IN, AnonymousClass, CheckedModule, Scope
from peripaton.frontend.syntax import Import
from peripaton.stdlib_files import is_standard
from visicalc.source.names import Declaration, Gaps

T = TypeVar("T")


class _Origin(NamedTuple):
    module: str
    is_standard: bool


def imported_scope(imports: Sequence[tuple[Import, CheckedModule]], outer: Scope | None) -> Scope:
    """What a module sees before its own declarations. Imports hide what `outer` has."""
    outer = outer or Scope({cls.name: cls for cls in BUILT_IN})
    classes, constants = [], []
    for declaration, module in imports:
        prefix = f"{declaration.alias.text}." if declaration.alias else ""
        origin = _Origin(declaration.module.text, is_standard(module.source))
        classes += [(prefix + cls.name, cls, origin) for cls in module.classes]
        constants += [(prefix + each.name, each, origin) for each in module.constants]
    scope = Scope(aliases=outer.aliases | {each.alias.text for each, _ in imports if each.alias})
    scope.classes, scope.rival_classes = _merged(outer.classes, outer.rival_classes, classes)
    scope.constants, scope.rival_constants = _merged(
        outer.constants, outer.rival_constants, constants
    )
    return scope


def gaps_seen(own: Gaps, imports: Sequence[tuple[Import, CheckedModule]]) -> Gaps:
    """A module's own gaps, and those that it sees through its imports."""
    mentioned = set(own.mentioned)
    # An import that did not parse could have provided any name.
    prefixes = [*own.prefixes, *([""] if "import" in mentioned else [])]
    for declaration, module in imports:
        prefix = f"{declaration.alias.text}." if declaration.alias else ""
        mentioned.update(prefix + name for name in module.gaps.mentioned)
        prefixes += [prefix + each for each in module.gaps.prefixes]
    return Gaps(own.declared, frozenset(mentioned), tuple(prefixes))


def _merged(
    outer: dict[str, T],
    outer_rivals: dict[str, list[str]],
    offers: Iterable[tuple[str, T, _Origin]],
) -> tuple[dict[str, T], dict[str, list[str]]]:
    by_name: dict[str, dict[T, _Origin]] = {}
    for name, entity, origin in offers:
        by_name.setdefault(name, {})[entity] = origin
    visible, rivals = dict(outer), dict(outer_rivals)
    for name, offered in by_name.items():
        # The program's own modules win, so that a name added to the library breaks no program.
        own = {entity: origin for entity, origin in offered.items() if not origin.is_standard}
        origins = own or offered
        if len(origins) == 1:
            [visible[name]] = origins
        else:
            visible.pop(name, None)
            rivals[name] = [origin.module for origin in origins.values()]
    return visible, rivals


class Locals:
    """The variables in scope during a walk, and what each anonymous visitor must capture."""

    def __init__(self) -> None:
        self._bindings: dict[str, list[tuple[Declaration, int]]] = {}
        """Each binding of a name, innermost last, with how many anonymous visitors enclose it."""
        self.enclosing: list[AnonymousClass] = []

    def __contains__(self, name: str) -> bool:
        return bool(self._bindings.get(name))

    def __iter__(self) -> Iterator[str]:
        return (name for name in self._bindings if name in self)

    def __getitem__(self, name: str) -> Declaration:
        return self._bindings[name][-1][0]

    def bind(self, declarations: Iterable[Declaration]) -> None:
        for each in declarations:
            self._bindings.setdefault(each.name, []).append((each, len(self.enclosing)))

    def unbind(self, names: Iterable[str]) -> None:
        for name in names:
            self._bindings[name].pop()

    def capture(self, name: str) -> None:
        """Each anonymous visitor between a use and the binding of a local or field captures it."""
        bound_at = self._bindings[name][-1][1] if name in self else 0
        for depth in range(len(self.enclosing), bound_at, -1):
            captures = self.enclosing[depth - 1].captures
            if name in captures:
                break
            captures[name] = None
