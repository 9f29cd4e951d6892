"""A Python function that is being emitted: its statements, variables and temporaries."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from heapq import heappop, heappush
from typing import Any, NamedTuple

from translators.python.names import Names
from translators.python.statements import Block, Branch, Line, Listing
from visicalc.classes import ClassInfo


class Operand(NamedTuple):
    """A Python expression that cannot fail and has no effect, so it may be moved or repeated."""

    text: str
    cls: ClassInfo[Any] | None = None
    """A class that the value is known to belong to, perhaps through a subclass."""
    exact: bool = False
    """Whether `cls` is the value's own class."""
    temporary: int | None = None
    """The temporary that `text` reads. It is free again once the operand has been used."""
    is_number: bool = False
    """Whether it is known to be a number, although perhaps not of which class."""

    @property
    def root(self) -> str:
        """The variable that `text` reads, if it reads one."""
        return self.text.partition(".")[0]


class PythonFunction:
    def __init__(self, names: Names, owner: ClassInfo[Any] | None = None) -> None:
        self.owner = owner
        """The class that this is a method of."""
        self.decorators: list[str] = []
        self.parameters: list[str] = []
        self.variables: dict[str, Operand] = {}
        """What each name in scope stands for. `acceptor` and `this` are among them."""
        self.prologue: Block = []
        self.body: Block = []
        self.loops = False
        """Whether the body has a `continue` that starts it again."""
        self._names = names
        self._namespace = names.function_namespace()
        self._block = self.body
        self._temporaries = 0
        self._free: list[int] = []

    def local(self, wanted: str) -> str:
        return self._names.fresh_local(self._namespace, wanted)

    def target(self, into: str | None, cls: ClassInfo[Any] | None = None) -> Operand:
        """Where to put a value of exactly `cls`: the variable `into`, or else a free temporary."""
        if into:
            return Operand(into, cls, cls is not None)
        if not self._free:
            self._temporaries += 1
            self._free.append(self._temporaries)
        number = heappop(self._free)
        return Operand(f"_{number}", cls, cls is not None, number)

    def release(self, *operands: Operand) -> None:
        for operand in operands:
            if operand.temporary:
                heappush(self._free, operand.temporary)

    def add(self, *statements: Line | Branch) -> None:
        self._block += statements

    def assign(self, target: Operand, text: str, site: int | None = None) -> Operand:
        self._block.append(Line(text, site, target.text))
        return target

    def give_back(self, result: Operand) -> None:
        """`return result`, merged with the assignment that computed it where there is one."""
        last = self._block[-1] if self._block else None
        if result.temporary and isinstance(last, Line) and last.target == result.text:
            last.text, last.target = f"return {last.text}", None
        else:
            self.add(Line(f"return {result.text}"))
        self.release(result)

    @contextmanager
    def inside(self, block: Block) -> Iterator[None]:
        outer, self._block = self._block, block
        yield
        self._block = outer

    def write(self, listing: Listing, name: str, indent: int = 0) -> None:
        for decorator in self.decorators:
            listing.add(f"@{decorator}", indent)
        listing.add(f"def {name}({', '.join(self.parameters)}):", indent)
        listing.block(self.prologue, indent + 1)
        if self.loops:
            listing.add("while True:", indent + 1)
        listing.block(self.body, indent + 1 + self.loops)
