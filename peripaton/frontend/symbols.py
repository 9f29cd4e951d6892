"""Keys for a module's classes and constants, by which the linker and the REPL look them up."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

SymbolKind: TypeAlias = Literal["class", "constant", "anonymous"]


class SymbolKey(NamedTuple):
    """A class and a constant may share a name, so the kind is part of the key."""

    kind: SymbolKind
    name: str
    """For an anonymous visitor's class, the offset at which the visitor is written."""


def class_key(name: str) -> SymbolKey:
    return SymbolKey("class", name)


def constant_key(name: str) -> SymbolKey:
    return SymbolKey("constant", name)
