"""Cuts lines of input into entries. An entry ends with the first line that completes it."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, TypeAlias

from peripaton.frontend.parser import parse
from peripaton.frontend.symbols import SymbolKey, class_key, constant_key
from peripaton.frontend.syntax import Program
from visicalc.diagnostics import Error, IncompleteInput
from visicalc.source import Source, Span

PROMPT, CONTINUATION = "per> ", "...  "

_TOKEN = re.compile(r"""/\*|\*/|//.*|"(?:[^"\\]|\\.)*+"|[\w']+|\S""")
_OPENERS, _CLOSERS = ("(", "[", "{", "let"), (")", "]", "}", "end")
_NEVER_LAST = frozenset([*"+-*/%=<>↦→", "and", "or", "not", "then", "else"])
_CLOSING_LINE = re.compile(r"\s*(?:[])}]|(?:in|end)\b)")
_INFIX_LINE = re.compile(r"\s+(?:[-+*%.=<>]|!=|/(?![/*])|(?:and|or|as)(?![\w']))")
_ALWAYS_PARSED = 16
"""An entry of more lines that cannot be complete is parsed only when its length has doubled."""


class InputLine(NamedTuple):
    number: int
    text: str

    @property
    def indent(self) -> int:
        return len(self.text) - len(self.text.lstrip())


class Entry(Source):
    """Lines that keep their numbers in the session. `margin` columns precede the first."""

    def __init__(self, lines: Sequence[InputLine], name: str, margin: int = 0) -> None:
        super().__init__("\n".join([line.text for line in lines]), name)
        self.lines = tuple(lines)
        self._margin = margin

    @classmethod
    def joined(cls, entries: Sequence[Entry]) -> Entry:
        return cls([line for entry in entries for line in entry.lines], entries[0].name)

    def position(self, offset: int) -> tuple[int, int]:
        index, column = super().position(offset)
        return self.lines[index - 1].number, column + (self._margin if index == 1 else 0)

    def line_bounds(self, offset: int) -> tuple[int, int]:
        end = self.text.find("\n", offset)
        return self.text.rfind("\n", 0, offset) + 1, len(self.text) if end < 0 else end

    @property
    def is_command(self) -> bool:
        return self.text.lstrip().startswith(":")

    @cached_property
    def syntax(self) -> Program:
        return parse(self)

    def declared(self) -> list[SymbolKey]:
        classes = [class_key(each.name.text) for each in self.syntax.classes]
        return classes + [constant_key(each.name.text) for each in self.syntax.definitions]

    def only_declares(self) -> bool:
        try:
            return not self.is_command and self.syntax.main is None
        except Error:
            return False


Reader: TypeAlias = Callable[[Entry], object]
"""Raises an entry's syntax error, if it has one."""


class Nesting:
    """Counts open brackets, a line at a time. Only a guide: the parser has the last word."""

    def __init__(self, lines: Iterable[str] = ()) -> None:
        self.depth = 0
        self.in_comment = False
        self._elses_to_come = 0
        self._last = ""
        for line in lines:
            self.read(line)

    def read(self, line: str) -> None:
        position = 0
        while True:
            if self.in_comment and (position := line.find("*/", position)) < 0:
                return
            if not (token := _TOKEN.search(line, position)):
                return
            self.in_comment, position = token[0] == "/*", token.end()
            self.depth += (token[0] in _OPENERS) - (token[0] in _CLOSERS)
            self._elses_to_come += (token[0] == "if") - (token[0] == "else")
            if not token[0].startswith(("//", "/*", "*/")):
                self._last = token[0]

    @property
    def is_open(self) -> bool:
        return self.depth > 0 or self.in_comment

    @property
    def is_mid_expression(self) -> bool:
        """For Peripaton alone: in a lambda term `if` is a name, and `--` a comment."""
        return self._elses_to_come > 0 or self._last in _NEVER_LAST


class Cutter:
    """Gives each entry as soon as it is complete, or is certain to be wrong.

    After a syntax error it passes over the rest of that entry, as far as the brackets and the
    indentation show it, so that one mistake makes one message.
    """

    def __init__(self, name: str, read: Reader) -> None:
        self._name = name
        self._read = read
        self._unread: deque[InputLine] = deque()
        self.start_afresh()

    def start_afresh(self) -> None:
        self.unfinished: list[InputLine] = []
        self._nesting = Nesting()
        self._failed_indent: int | None = None

    def feed(self, lines: Iterable[InputLine]) -> Iterator[Entry]:
        self._unread += lines
        while self._unread:
            line = self._unread.popleft()
            if self._failed_indent is not None:
                if self._belongs_to_failure(line, self._failed_indent):
                    self._nesting.read(line.text)
                    continue
                self.start_afresh()
            if self.unfinished or line.text.strip():
                self.unfinished.append(line)
                self._nesting.read(line.text)
                if self._is_due() and not self._next_line_goes_on() and (entry := self._cut()):
                    yield entry

    def finish(self) -> Iterator[Entry]:
        """At the end of the input. What is still incomplete is given as it is."""
        while self.unfinished:
            if not (entry := self._cut()):
                entry = Entry(self.unfinished, self._name)
                self.start_afresh()
            yield entry
            yield from self.feed(())

    def _is_due(self) -> bool:
        """Whether to parse the entry so far. To do so at every line would take quadratic time."""
        count = len(self.unfinished)
        if count <= _ALWAYS_PARSED or count.bit_count() == 1:
            return True
        is_command = self.unfinished[0].text.lstrip().startswith(":")
        return not (self._nesting.is_open or (self._nesting.is_mid_expression and not is_command))

    def _next_line_goes_on(self) -> bool:
        """Whether it starts with an operator. Only lines that have already come are looked at."""
        for line in self._unread:
            if not line.text.lstrip().startswith("//"):
                is_inner = line.indent > self.unfinished[0].indent
                return is_inner and bool(_INFIX_LINE.match(line.text))
        return False

    def _belongs_to_failure(self, line: InputLine, indent: int) -> bool:
        is_inner = line.indent > indent or not line.text.strip() or _CLOSING_LINE.match(line.text)
        return self._nesting.is_open and bool(is_inner)

    def _cut(self) -> Entry | None:
        lines, entry = self.unfinished, Entry(self.unfinished, self._name)
        try:
            self._read(entry)
        except IncompleteInput:
            return None
        except Error as error:
            return self._cut_at(error.diagnostics[0].place, lines)
        self.start_afresh()
        return entry

    def _cut_at(self, place: Span | str | None, lines: list[InputLine]) -> Entry:
        index, starts_line = len(lines) - 1, False
        if isinstance(place, Span):
            before = place.source.text[: place.start]
            index, starts_line = before.count("\n"), not before.rpartition("\n")[2].strip()
        # A line that cannot go on with the entry, and does not look as if it should, is the next.
        is_next = index > 0 and starts_line and lines[index].indent <= lines[0].indent
        is_next = is_next and not _CLOSING_LINE.match(lines[index].text)
        end = index if is_next else index + 1
        self.start_afresh()
        self._unread.extendleft(reversed(lines[end:]))
        if not is_next:
            self._nesting = Nesting([line.text for line in lines[:end]])
            self._failed_indent = lines[0].indent
        return Entry(lines[:end], self._name)


def cut_block(lines: Sequence[InputLine], name: str, read: Reader) -> list[Entry]:
    """The entries of lines that came at once, as in a paste."""
    cutter = Cutter(name, read)
    entries: list[Entry] = []
    for declares, run in groupby([*cutter.feed(lines), *cutter.finish()], Entry.only_declares):
        alike = list(run)
        entries += _with_what_they_name(alike) if declares else alike
    return entries


def _with_what_they_name(declarations: Sequence[Entry]) -> Iterator[Entry]:
    """Joins each declaration to the later ones that it names, so that it sees those and not
    their older versions. The others stay apart, so that one failure does not cost them all.
    """
    names = [[each.name for each in entry.declared()] for entry in declarations]
    first = {name: index for index in reversed(range(len(names))) for name in names[index]}
    start = end = 0
    in_group: set[str] = set()
    for index, entry in enumerate(declarations):
        if not in_group.isdisjoint(names[index]):
            yield Entry.joined(declarations[start:index])
            start, end, in_group = index, index, set()
        in_group.update(names[index])
        named = [first.get(word, index) for word in _TOKEN.findall(entry.text)]
        # A comment belongs to what follows it.
        end = max(end, index + (not entry.syntax.items), *named)
        if index == min(end, len(declarations) - 1):
            yield Entry.joined(declarations[start : index + 1])
            start, in_group = index + 1, set()


def numbered(text: str, first: int = 1) -> list[InputLine]:
    return [InputLine(number, line) for number, line in enumerate(text.split("\n"), first)]
