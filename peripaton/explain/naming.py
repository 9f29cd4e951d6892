"""What explanations call classes and methods.

A class's declared name is not always enough: the class may be anonymous, imported under an alias,
or replaced at the REPL by another of the same name.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from peripaton.frontend.imports import with_dependencies
from peripaton.frontend.modules import AnonymousClass, CheckedModule
from visicalc.classes import Choice, ClassInfo
from visicalc.diagnostics.render import printable
from visicalc.diagnostics.wording import clip, terminal_safe
from visicalc.source import NOWHERE

AnyClass: TypeAlias = ClassInfo[Any]


class Naming:
    """Gives each class a unique name, adding its file and line where that is needed."""

    def __init__(
        self, in_scope: Mapping[str, AnyClass], modules: Iterable[CheckedModule] = ()
    ) -> None:
        """An anonymous visitor takes the name of the constant in `modules` that holds it."""
        self._names = {cls: name for name, cls in in_scope.items()}
        self._uses = Counter(in_scope.keys())
        self._holders: dict[AnyClass, str] = {
            constant.cls: constant.name
            for module in modules
            for constant in module.constants
            if isinstance(constant.cls, AnonymousClass)
        }

    @classmethod
    def within(cls, module: CheckedModule) -> Naming:
        return cls(module.scope.classes, with_dependencies(module))

    def __call__(self, cls: AnyClass) -> str:
        if cls not in self._names:
            name = self._holders.get(cls, cls.name)
            if name.startswith("<") and cls.span is not NOWHERE:
                name = f"{name[:-1]} at {_line(cls)}>"
            elif self._uses[name]:
                name = f"{name}@{_line(cls) if cls.span is not NOWHERE else 'built-in'}"
            self._uses[name] += 1
            self._names[cls] = name if self._uses[name] == 1 else f"{name}#{self._uses[name]}"
        return self._names[cls]

    def method(self, choice: Choice[Any]) -> str:
        if choice.falls_through:
            return "the root's method"
        return f"{self(choice.owner)}'s method for {self(choice.accepted)}"


def _line(cls: AnyClass) -> str:
    source, start, _ = cls.span
    file = terminal_safe(source.name_at(start).rpartition("/")[2].strip("<>"))
    return f"{file}:{source.position(start)[0]}"


def method_text(choice: Choice[Any], width: int) -> str:
    """The method as it is written, on one line."""
    if choice.falls_through:
        return "(visitor -> acceptor)"
    source, start, end = choice.method.span
    lines = source.text[start : min(end, start + 4 * width)].split("\n")
    return clip(printable(" ".join([line.strip() for line in lines])), width)
