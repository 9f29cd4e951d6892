"""The class table: field and method lookup (rules 21-26) and subtyping (rules 30-32).

The rules search upward from a class to `Object`, which takes quadratic time over a deep hierarchy.
Instead we walk the hierarchy once, depth first, and number the moments at which we enter and leave
each class:

    Object 0 (  A 1 (  B 2 ( 3 )  4 )  C 5 ( 6 )  7 )

A subclass's interval lies inside its parent's, so subtyping is two comparisons. To look up a
method, we search for the declaration that was in force at the moment the class was entered.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

from translators.featherweight_java.syntax import OBJECT, ClassDeclaration, Method, Typed


@dataclass(eq=False)
class Class:
    name: str
    parent: Class | None
    fields: tuple[Typed, ...]
    """fields-fj (rules 21 and 22). Inherited ones come first, unlike VisiCalc's."""
    entered: int
    left: int = field(init=False)

    @cached_property
    def positions(self) -> dict[str, int]:
        return {each.name.text: index for index, each in enumerate(self.fields)}

    def is_subtype_of(self, other: Class) -> bool:
        """Rules 30-32: `extends`, made reflexive and transitive."""
        return other.entered <= self.entered < other.left


class ClassTable:
    """`Object`, and each declared class whose ancestry leads to it. Names must be distinct."""

    def __init__(self, declarations: Iterable[ClassDeclaration]) -> None:
        self._clock = count()
        self._history: dict[str, list[tuple[int, Method | None]]] = defaultdict(list)
        """For each method name, the moments at which its declaration in force changed."""
        root = Class(OBJECT, None, (), next(self._clock))
        self.classes = {OBJECT: root}
        children = defaultdict(list)
        for declaration in declarations:
            children[declaration.parent.text].append(declaration)
        pending = children[OBJECT][::-1]
        while pending:
            declaration = pending[-1]
            if declaration.name.text in self.classes:
                self._leave(pending.pop())
            else:
                self._enter(declaration)
                pending += reversed(children[declaration.name.text])
        root.left = next(self._clock)

    def method(self, cls: Class, name: str) -> Method | None:
        """mtype and mbody (rules 23-26): the class's own method, or else its parent's."""
        history = self._history.get(name, ())
        changes = bisect_right(history, cls.entered, key=lambda change: change[0])
        return history[changes - 1][1] if changes else None

    def method_names(self, cls: Class) -> Iterator[str]:
        return (name for name in self._history if self.method(cls, name))

    def _enter(self, declaration: ClassDeclaration) -> None:
        name, parent = declaration.name.text, self.classes[declaration.parent.text]
        now = next(self._clock)
        self.classes[name] = Class(name, parent, parent.fields + declaration.fields, now)
        for method in reversed(declaration.methods):  # If two methods share a name, the first wins.
            self._history[method.name.text].append((now, method))

    def _leave(self, declaration: ClassDeclaration) -> None:
        now = self.classes[declaration.name.text].left = next(self._clock)
        parent = self.classes[declaration.parent.text]
        for method in declaration.methods:
            self._history[method.name.text].append((now, self.method(parent, method.name.text)))
