"""Which visitors are analysed afresh at each invocation, as if they were inlined.

A copy for each invocation keeps `(map circles <f>)` apart from `(map names <g>)`. Copying
everything would take exponential time, so, as in an inliner, a visitor is copied only if it is
small, counting the copies that it needs in turn.
"""

from __future__ import annotations

from collections import Counter

from peripaton.analysis.flow.catalogue import Catalogue
from peripaton.analysis.flow.contexts import Activation
from peripaton.frontend.modules import PRIMITIVE, AnonymousClass, Class, Constant
from peripaton.frontend.syntax import ExtraInvocation
from peripaton.frontend.walk import walk
from peripaton.stdlib_files import library_name
from visicalc.syntax import Creation, Invocation

_CONTAINERS = frozenset(
    f"<stdlib>/{name}.per"
    for name in ("lists", "options", "pairs", "maps", "sets", "cells", "parsing")
)
"""These modules carry values of every class, so their functions are copied whatever their size."""

_MOST_NODES = 60
_MOST_GRANTED = 16
_NODES_OF_A_CONTAINER = 10


def is_of_a_container(declared: Class | Constant) -> bool:
    """Whether it is declared in one of the modules that carry values of every class."""
    return library_name(declared.span.source.path or "") in _CONTAINERS


class Cloning:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._sizes: dict[Class, int | None] = {}
        """None for a visitor that is not copied."""
        self._being_measured: set[Class] = set()
        self._granted: Counter[Class] = Counter()
        self._recursive: set[Class] = set()

    def is_copied(self, cls: Class) -> bool:
        return self._size(cls) is not None

    def grants_a_copy(self, cls: Class, caller: Activation) -> bool:
        """A large visitor still gets a few copies, where they do the most good.

        At the top level, helpers build unrelated things, such as parsers. And a mistake inside an
        import can be traced to an invocation only if that has a copy of its own.
        """
        checked = self._catalogue.checked
        is_imported = caller.module in checked and self._catalogue.module_of(cls) not in checked
        if is_imported or caller.body is None:
            self._granted[cls] += 1
            return self._granted[cls] <= _MOST_GRANTED
        return False

    def can_be_inlined(self, cls: Class) -> bool:
        """Whether it is an `fn` that does not name itself, so that a copy has only one caller."""
        self._size(cls)
        return isinstance(cls, AnonymousClass) and cls.is_fn and cls not in self._recursive

    def _size(self, cls: Class) -> int | None:
        if cls in self._being_measured:
            self._sizes[cls] = None  # Mutual recursion. Sharing one member breaks the cycle.
        elif cls not in self._sizes:
            self._being_measured.add(cls)
            size = self._measure(cls)
            self._being_measured.remove(cls)
            if self._only_reports(cls):
                self._sizes[cls] = None
            elif is_of_a_container(cls):
                self._sizes[cls] = _NODES_OF_A_CONTAINER
            self._sizes.setdefault(cls, size if size <= _MOST_NODES else None)
        return self._sizes[cls]

    def _only_reports(self, cls: Class) -> bool:
        """Whether it is an `fn` that ends the program at once, so that no result can be mixed."""
        only = self._catalogue.repertoire(cls).only
        if not (only and isinstance(call := only.method.body, Invocation | ExtraInvocation)):
            return False
        callee = only.module.constant_at(call.visitor)
        return bool(callee and callee.cls is PRIMITIVE and callee.name in ("error", "halt"))

    def _measure(self, cls: Class) -> int:
        size = 0
        for body in self._catalogue.repertoire(cls).bodies.values():
            if body.module not in self._catalogue.followed:
                continue
            references, classes = body.module.references, body.module.classes_named
            for expr in walk(body.method.body):
                size += 1
                if constant := references.get(id(expr)):
                    used = constant.cls
                else:
                    used = classes.get(expr.class_name.text) if type(expr) is Creation else None
                if used is cls:
                    self._recursive.add(cls)
                elif used:
                    size += self._size(used) or 0
        return size
