"""The reference machine's stack. It may be millions of frames deep, so each is kept small."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from peripaton.frontend.modules import CheckedModule
from peripaton.frontend.syntax import Expr
from visicalc.limits.budget import Call


class VariableSlots:
    """The index of each variable of a method, `this` and `acceptor` among them."""

    def __init__(self, module: CheckedModule, names: Sequence[str] = ()) -> None:
        """A later name hides an earlier one."""
        self.module = module
        self.slots = {name: slot for slot, name in enumerate(names)}
        self._size = len(names)

    def slot_for(self, name: str) -> int:
        if name not in self.slots:
            self.slots[name] = self._size
            self._size += 1
        return self.slots[name]


@dataclass(slots=True, eq=False)
class Environment:
    """The variables of one invocation."""

    layout: VariableSlots
    values: list[Any]
    call: Call | None

    def look_up(self, name: str) -> Any:
        return self.values[self.layout.slots[name]]

    def exchange(self, name: str, value: Any) -> Any:
        """Sets a variable, and gives the value that it had, or else None."""
        slot = self.layout.slot_for(name)
        self.values += [None] * (slot + 1 - len(self.values))
        earlier, self.values[slot] = self.values[slot], value
        return earlier


@dataclass(slots=True, eq=False)
class Frame:
    expr: Expr
    environment: Environment
    waiting: Frame | None
    done: int = 0
    """How many of its parts have their values."""

    def part(self, expr: Expr) -> Frame:
        return Frame(expr, self.environment, self)

    def become(self, expr: Expr, environment: Environment | None = None) -> Frame:
        return Frame(expr, environment or self.environment, self.waiting)

    @property
    def awaiting_call(self) -> Call | None:
        return self.waiting.environment.call if self.waiting else None

    @property
    def ends_its_method(self) -> bool:
        return self.waiting is None or self.waiting.environment is not self.environment
