"""The Python statements that the emitter builds, and their layout as source text.

Python's compiler refuses deep nesting. Expressions are never nested, since the emitter names
each intermediate result. Branches are laid out as they come down to a certain depth. Below it,
each block gets a number and runs when `_block` holds it, which needs no more indentation:

    _block = 1 if test else 2
    if _block == 1: ...; _block = 3
    if _block == 2: ...; _block = 3
"""

from __future__ import annotations

from dataclasses import dataclass, field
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
        self._labels = 0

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
                self._numbered_arms(statement, self._choose_arm(statement, indent), indent)
                self.add("pass", indent + 1)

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

    def _choose_arm(self, branch: Branch, indent: int) -> int:
        """Numbers a branch's two arms and what follows them, and returns the first number."""
        first = self._labels + 1
        self._labels += 3
        self.add(f"_block = {first} if {branch.test} else {first + 1}", indent, branch.site)
        return first

    def _numbered_arms(self, branch: Branch, first_label: int, indent: int) -> None:
        after = first_label + 2
        for label, block in enumerate((branch.then, branch.otherwise), first_label):
            self.add(f"if _block == {label}:", indent)
            for statement in block:
                if isinstance(statement, Line):
                    self._line(statement, indent + 1)
                else:
                    self._numbered_arms(statement, self._choose_arm(statement, indent + 1), indent)
            self.add(f"_block = {after}", indent + 1)
        self.add(f"if _block == {after}:", indent)
