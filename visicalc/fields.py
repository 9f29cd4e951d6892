"""The fields of a class, own and inherited (rules 7 and 8), shared with its parent.

A layout holds its class's own fields and links to the rest. To find a field by name it has a hash
trie, which shares all but a few nodes with its parent's. So a hierarchy with a field at each of
n levels takes O(n log n), where a list or a set for each class would take O(n²).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Generic, NamedTuple, TypeAlias, TypeVar

C = TypeVar("C")

_BITS = 4
_WIDTH = 1 << _BITS


class Field(NamedTuple, Generic[C]):
    owner: C
    """The class that declares it."""
    position: int
    """Among the owner's own fields."""


_Trie: TypeAlias = dict[str, Field[C]] | list["_Trie[C]"]
"""A leaf with a few fields, or a child for each value of the next bits of the hash. Immutable."""


class FieldLayout(Generic[C]):
    """The fields of classes of type `C`. A new layout has none."""

    def __init__(self) -> None:
        self._own: Sequence[str] = ()
        self._inherited: FieldLayout[C] | None = None
        self._count = 0
        self._trie: _Trie[C] = {}

    def extended(self, owner: C, own: Sequence[str]) -> FieldLayout[C]:
        """The layout of a subclass."""
        if not own:
            return self
        layout: FieldLayout[C] = FieldLayout()
        layout._own, layout._inherited, layout._count = own, self, self._count + len(own)
        added = {name: Field(owner, position) for position, name in enumerate(own)}
        layout._trie = _merged(self._trie, added, 0)
        return layout

    def find(self, name: str) -> Field[C] | None:
        trie, bits = self._trie, hash(name)
        while isinstance(trie, list):
            trie, bits = trie[bits % _WIDTH], bits >> _BITS
        return trie.get(name)

    def __getitem__(self, name: str) -> Field[C]:
        if (field := self.find(name)) is None:
            raise KeyError(name)
        return field

    def __contains__(self, name: str) -> bool:
        return self.find(name) is not None

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[str]:
        """Rules 7 and 8: a class's own fields come first."""
        layout = self
        while layout._inherited is not None:
            yield from layout._own
            layout = layout._inherited

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(self)


def _merged(trie: _Trie[C], added: dict[str, Field[C]], shift: int) -> _Trie[C]:
    if isinstance(trie, dict):
        added = trie | added
        if len(added) <= _WIDTH:
            return added
        trie = [{}] * _WIDTH
    groups: dict[int, dict[str, Field[C]]] = defaultdict(dict)
    for name, field in added.items():
        groups[(hash(name) >> shift) % _WIDTH][name] = field
    children = trie.copy()
    for index, group in groups.items():
        children[index] = _merged(children[index], group, shift + _BITS)
    return children
