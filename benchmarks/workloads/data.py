"""The data of the Python peers: slotted classes, each with a hand-written `accept`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


@dataclass(slots=True)
class Lit:
    value: Any

    def accept(self, visitor: Any) -> Any:
        return visitor.visit_lit(self)


@dataclass(slots=True)
class Neg:
    operand: Any

    def accept(self, visitor: Any) -> Any:
        return visitor.visit_neg(self)


@dataclass(slots=True)
class Add:
    left: Any
    right: Any

    def accept(self, visitor: Any) -> Any:
        return visitor.visit_add(self)


@dataclass(slots=True)
class Sub:
    left: Any
    right: Any

    def accept(self, visitor: Any) -> Any:
        return visitor.visit_sub(self)


@dataclass(slots=True)
class Mul:
    left: Any
    right: Any

    def accept(self, visitor: Any) -> Any:
        return visitor.visit_mul(self)


@dataclass(slots=True)
class Nil:
    def accept(self, visitor: Any, total: Any, position: Any) -> Any:
        return visitor.visit_nil(self, total, position)


@dataclass(slots=True)
class Cons:
    head: Any
    tail: Any

    def accept(self, visitor: Any, total: Any, position: Any) -> Any:
        return visitor.visit_cons(self, total, position)


@dataclass(slots=True)
class Leaf:
    def accept(self, visitor: Any, key: Any, value: Any) -> Any:
        return visitor.visit_leaf(self, key, value)


@dataclass(slots=True)
class Node:
    key: Any
    value: Any
    left: Any
    right: Any

    def accept(self, visitor: Any, key: Any, value: Any) -> Any:
        return visitor.visit_node(self, key, value)
