"""The Python statements that the emitter builds, and their layout as source text.

Python's compiler refuses deep nesting. Expressions are never nested, since the emitter names
each intermediate result. Branches are nested as usual down to a certain depth. Below that,
each block gets a number and runs when `_block` holds it, which needs no more indentation:

    if _block == 1:
        if test: _block = 2
    if _block == 1: ...; _block = 3
    if _block == 2: ...; _block = 3
"""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import count
from typing import TypeAlias

_DEEPEST_BRANCH = 30


@dataclass(slots=True)
class Line:
    """`text`, or `target = text`. `site` indexes the source construct that may fail here."""

    text: str
    site: int | None = None
    target: str | None = None


@dataclass(slots=True)
class Branch:
    """`if test: then else: otherwise`"""

    test: str
    site: int | None = None
    then: Block = field(default_factory=list)
    otherwise: Block = field(default_factory=list)
    exits: bool = False
    """Whether `then` never falls out of its end, so that `otherwise` needs no `else`."""


Block: TypeAlias = list[Line | Branch]


class Listing:
    """Source lines, and the site of each line that has one."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.sites: dict[int, int] = {}
        self._labels = count()

    def add(self, text: str, indent: int = 0, site: int | None = None) -> None:
        self.lines.append("    " * indent + text)
        if site is not None:
            self.sites[len(self.lines)] = site

    def separate(self) -> None:
        self.lines += ["", ""]

    def extend(self, other: Listing) -> None:
        self.sites |= {len(self.lines) + line: site for line, site in other.sites.items()}
        self.lines += other.lines

    def text(self) -> str:
        return "\n".join(self.lines) + "\n"

    def block(self, block: Block, indent: int, depth: int = 0) -> None:
        for statement in block:
            if isinstance(statement, Line):
                self._line(statement, indent)
            elif depth < _DEEPEST_BRANCH:
                self._branch(statement, indent, depth, "if")
            else:
                self.add(f"_block = {(label := next(self._labels))}", indent)
                self._numbered([statement], label, next(self._labels), indent)

    def _line(self, line: Line, indent: int) -> None:
        self.add(f"{line.target} = {line.text}" if line.target else line.text, indent, line.site)

    def _branch(self, branch: Branch, indent: int, depth: int, keyword: str) -> None:
        self.add(f"{keyword} {branch.test}:", indent, branch.site)
        self.block(branch.then, indent + 1, depth + 1)
        match branch.otherwise:
            case []:
                pass
            case rest if branch.exits:
                self.block(rest, indent, depth)
            case [Branch(exits=False) as only] if depth < _DEEPEST_BRANCH:
                self._branch(only, indent, depth + 1, "elif")
            case rest:
                self.add("else:", indent)
                self.block(rest, indent + 1, depth + 1)

    def _numbered(self, block: Block, label: int, after: int, indent: int) -> None:
        """Lays out what runs while `_block` is `label`, and leaves `_block` at `after`."""
        self.add(f"if _block == {label}:", indent)
        for statement in block:
            if isinstance(statement, Line):
                self._line(statement, indent + 1)
            elif statement is block[-1]:
                self._numbered_branch(statement, label, after, indent)
                return
            else:
                join = next(self._labels)
                self._numbered_branch(statement, label, join, indent)
                label = join
                self.add(f"if _block == {label}:", indent)
        self.add(f"_block = {after}", indent + 1)

    def _numbered_branch(self, branch: Branch, label: int, after: int, indent: int) -> None:
        """One arm sets `_block` to another number. The other arm continues under `label`."""
        test, leaving, staying = branch.test, branch.then, branch.otherwise
        if _is_straight(staying):
            test, leaving, staying = f"not ({test})", staying, leaving
        self.add(f"if {test}:", indent + 1, branch.site)
        if _is_straight(leaving):
            self.block(leaving, indent + 2)
            self.add(f"_block = {after}", indent + 2)
            self._numbered(staying, label, after, indent)
        else:
            self.add(f"_block = {(elsewhere := next(self._labels))}", indent + 2)
            self._numbered(staying, label, after, indent)
            self._numbered(leaving, elsewhere, after, indent)


def _is_straight(block: Block) -> bool:
    return all(isinstance(statement, Line) for statement in block)
