"""Groups lines of input into entries. An entry ends with the first line that completes it."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, Protocol

from peripaton.frontend.parser import parse
from peripaton.frontend.symbols import SymbolKey, class_key, constant_key
from peripaton.frontend.syntax import Program
from visicalc.diagnostics import Error, IncompleteInput
from visicalc.source import Source, Span

PROMPT, LAMBDA_PROMPT, CONTINUATION = "per> ", "lam> ", "...  "

_TOKEN = re.compile(r"""/\*|\*/|//.*|"(?:[^"\\]|\\.)*+"|[\w']+|\S""")
_OPENERS, _CLOSERS = ("(", "[", "{", "let"), (")", "]", "}", "end")
_TERM_TOKEN = re.compile(r"/\*|\*/|(?://|--|#).*|[\w']+|\S")
_TERM_OPENERS, _TERM_CLOSERS = ("(", "let"), (")", "in")
_NEVER_LAST = frozenset([*"+-*/%=<>↦→", "and", "or", "not", "then", "else"])
_CLOSING_LINE = re.compile(r"\s*(?:[])}]|(?:in|end)\b)")
_INFIX_LINE = re.compile(r"\s+(?:[-+*%.=<>]|!=|/(?![/*])|(?:and|or|as)(?![\w']))")
_ALWAYS_PARSED = 16
"""Past this many lines, an entry that looks unfinished is parsed only when its length doubles."""


class InputLine(NamedTuple):
    number: int
    text: str
    margin: int = 0
    """How many columns came before `text`, such as those of a command's name."""
    origin: str | None = None
    """The name of the notebook cell or the file that it is from, if an entry may mix several."""

    @property
    def indent(self) -> int:
        return len(self.text) - len(self.text.lstrip())


class Entry(Source):
    """A source whose positions are the lines and columns at which its text was typed."""

    def __init__(self, lines: Sequence[InputLine], name: str) -> None:
        super().__init__("\n".join([line.text for line in lines]), name)
        self.lines = tuple(lines)

    @classmethod
    def joined(cls, entries: Sequence[Entry]) -> Entry:
        return cls([line for entry in entries for line in entry.lines], entries[0].name)

    def position(self, offset: int) -> tuple[int, int]:
        index, column = super().position(offset)
        line = self.lines[index - 1]
        return line.number, line.margin + column

    def name_at(self, offset: int) -> str:
        return self.lines[super().position(offset)[0] - 1].origin or self.name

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


class Reader(Protocol):
    @property
    def reads_terms(self) -> bool:
        """Whether the next entry, unless it is a command, is lambda terms."""

    def read(self, entry: Entry) -> object:
        """Raises an entry's syntax error, if it has one."""


class Nesting:
    """Counts open brackets, a line at a time. It is an estimate: only the parser can be sure."""

    def __init__(self, lines: Iterable[str] = (), *, of_terms: bool = False) -> None:
        self._token = _TERM_TOKEN if of_terms else _TOKEN
        self._openers = _TERM_OPENERS if of_terms else _OPENERS
        self._closers = _TERM_CLOSERS if of_terms else _CLOSERS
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
            if not (token := self._token.search(line, position)):
                return
            self.in_comment, position = token[0] == "/*", token.end()
            self.depth += (token[0] in self._openers) - (token[0] in self._closers)
            self._elses_to_come += (token[0] == "if") - (token[0] == "else")
            if not token[0].startswith(("//", "/*", "*/")):
                self._last = token[0]

    @property
    def is_open(self) -> bool:
        return self.depth > 0 or self.in_comment

    @property
    def is_mid_expression(self) -> bool:
        """Valid only for Peripaton: in a lambda term `if` is a name, and `--` a comment."""
        return self._elses_to_come > 0 or self._last in _NEVER_LAST


class Cutter:
    """Gives each entry as soon as it is complete, or is certain to be wrong.

    After a syntax error it skips the rest of that entry, judging its extent by brackets and
    indentation, so that one mistake gives one message.
    """

    def __init__(self, name: str, reader: Reader) -> None:
        self._name = name
        self._reader = reader
        self._unread: deque[InputLine] = deque()
        self.start_afresh()

    def start_afresh(self) -> None:
        self.unfinished: list[InputLine] = []
        self._nesting = Nesting(of_terms=self._reader.reads_terms)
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
        """Gives the entries that remain at the end of the input, even an incomplete one."""
        while self.unfinished:
            if not (entry := self._cut()):
                entry = Entry(self.unfinished, self._name)
                self.start_afresh()
            yield entry
            yield from self.feed(())

    def _is_due(self) -> bool:
        """Whether to parse the entry so far. Doing so at every line would take quadratic time."""
        count = len(self.unfinished)
        if count <= _ALWAYS_PARSED or count.bit_count() == 1:
            return True
        is_peripaton = not (self._is_command() or self._reader.reads_terms)
        return not (self._nesting.is_open or (is_peripaton and self._nesting.is_mid_expression))

    def _is_command(self) -> bool:
        return self.unfinished[0].text.lstrip().startswith(":")

    def _next_line_goes_on(self) -> bool:
        """Whether the next line, if it has arrived, continues an entry that may be complete.

        It must be indented and, in Peripaton, start with an operator.
        """
        is_term = self._reader.reads_terms and not self._is_command()
        for line in self._unread:
            text = line.text.lstrip()
            if not (
                text.startswith("//") or (is_term and (not text or text.startswith(("--", "#"))))
            ):
                is_inner = line.indent > self.unfinished[0].indent and not text.startswith(":")
                return is_inner and (is_term or bool(_INFIX_LINE.match(line.text)))
        return False

    def _belongs_to_failure(self, line: InputLine, indent: int) -> bool:
        is_inner = line.indent > indent or not line.text.strip() or _CLOSING_LINE.match(line.text)
        return self._nesting.is_open and bool(is_inner)

    def _cut(self) -> Entry | None:
        lines, entry = self.unfinished, Entry(self.unfinished, self._name)
        try:
            self._reader.read(entry)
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
        # If the error is at the start of an unindented line, that line begins the next entry.
        is_next = index > 0 and starts_line and lines[index].indent <= lines[0].indent
        is_next = is_next and not _CLOSING_LINE.match(lines[index].text)
        end = index if is_next else index + 1
        self.start_afresh()
        self._unread.extendleft(reversed(lines[end:]))
        if not is_next:
            self._nesting = Nesting(
                [line.text for line in lines[:end]], of_terms=self._reader.reads_terms
            )
            self._failed_indent = lines[0].indent
        return Entry(lines[:end], self._name)


def cut_block(lines: Sequence[InputLine], name: str, reader: Reader) -> list[Entry]:
    """The entries of lines that came at once, as in a paste."""
    cutter = Cutter(name, reader)
    entries: list[Entry] = []
    for declares, run in groupby([*cutter.feed(lines), *cutter.finish()], Entry.only_declares):
        alike = list(run)
        entries += _with_what_they_name(alike) if declares else alike
    return entries


def _with_what_they_name(declarations: Sequence[Entry]) -> Iterator[Entry]:
    """Joins each declaration into one entry with the later ones that it names.

    It then sees those, and not their older versions. Other declarations stay separate, so that
    one failure does not lose them all.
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


def numbered(text: str, first: int = 1, origin: str | None = None) -> list[InputLine]:
    lines = enumerate(text.split("\n"), first)
    return [InputLine(number, line, origin=origin) for number, line in lines]
