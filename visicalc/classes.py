"""The class table: classes linked to their parents, with their fields and methods.

A class is identified by its `ClassInfo` and not by its name, because two modules, or two entries at
the REPL, may each have a class of the same name.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from visicalc.dispatch import find_method
from visicalc.fields import FieldLayout
from visicalc.source import NOWHERE, Span
from visicalc.syntax import ROOT

M = TypeVar("M")


class ClassInfo(Generic[M]):
    """A class whose methods are syntax of type `M`."""

    def __init__(
        self,
        name: str,
        parent: ClassInfo[M] | None,
        own_fields: tuple[str, ...] = (),
        span: Span = NOWHERE,
    ) -> None:
        self.name = name
        self.parent = parent
        self.own_fields = own_fields
        self.span = span
        self.field_spans: Sequence[Span] = [NOWHERE] * len(own_fields)
        """Where each of `own_fields` is declared."""
        self.has_unknown_fields = False
        """True if an ancestor is missing or broken. Uses of its fields are then not checked."""
        inherited: FieldLayout[ClassInfo[M]] = parent.layout if parent else FieldLayout()
        self.layout: FieldLayout[ClassInfo[M]] = inherited.extended(self, own_fields)
        self.methods: dict[ClassInfo[M], M] = {}
        """The class's own methods, by the class that each accepts."""
        self._choices: dict[ClassInfo[M], Choice[M]] = {}

    def __repr__(self) -> str:
        return f"<class {self.name}>"

    @property
    def fields(self) -> tuple[str, ...]:
        """Own and inherited. Listed on demand: doing so for every class takes quadratic space."""
        return self.layout.names

    def lineage(self) -> Iterator[ClassInfo[M]]:
        """This class and its ancestors, up to the root."""
        ancestor: ClassInfo[M] | None = self
        while ancestor:
            yield ancestor
            ancestor = ancestor.parent

    def dispatch(self, acceptor: ClassInfo[M]) -> Choice[M]:
        """The method that a visitor of this class has for an acceptor (rules 9-13)."""
        if acceptor not in self._choices:
            owner, accepted = find_method(self.lineage(), acceptor.lineage(), lambda c: c.methods)
            self._choices[acceptor] = Choice(owner, accepted)
        return self._choices[acceptor]


@dataclass(frozen=True, slots=True)
class Choice(Generic[M]):
    """What dispatch chose: the method that `owner` declares for `accepted`."""

    owner: ClassInfo[M]
    accepted: ClassInfo[M]

    @property
    def method(self) -> M:
        return self.owner.methods[self.accepted]

    @property
    def falls_through(self) -> bool:
        """Whether this is the root's method."""
        return self.owner.parent is None


ClassTable = Mapping[str, ClassInfo[M]]
"""The classes in scope, by name."""


def root_class(method: M) -> ClassInfo[M]:
    """The predefined `visitor { (visitor -> acceptor) }`, given the syntax of that method."""
    root = ClassInfo[M](ROOT, None)
    root.methods[root] = method
    return root
