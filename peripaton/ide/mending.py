"""Parses half-typed text whole, by inserting and skipping tokens.

The front end drops a declaration that does not parse, so that one mistake gets one message. But
that is the declaration in which the cursor stands, and where completion needs to know the scope.
The tree made here is a guess, so it is never used for diagnostics or for a rename.

An inserted token has an empty span, so offsets in the tree are offsets in the text. An inserted
name is a *hole*, and its text is empty too.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from peripaton.frontend.parser import PeripatonParser
from peripaton.frontend.syntax import Binding, Item, Program
from visicalc.diagnostics import StaticError
from visicalc.lalr.scanner import END, STRAY, Token
from visicalc.source import Source, Span
from visicalc.syntax import RESERVED, Name

HOLE = ""
UNNAMED = "?"
"""An expression between two declarations is kept as a constant of this name."""

_CLOSERS = (")", "]", "}", "end", "in", "then", "else")
_FINISHERS = (*_CLOSERS, "->", ";", HOLE, ">", "=", "[", "{", ".")
"""Whatever has been read, to insert the first of these that fits, again and again, ends it."""
_JOINERS = (HOLE, "->", "in", "then", "else", ";", "+", "=", "[", "{")
"""What may be missing between two tokens. None closes a bracket, which would end a scope."""
_MOST_FINISHERS = 100
"""Before one token. The bound keeps mending linear on a deep text with many stray brackets."""
_MOST_REBUILDS = 5


class _Stack(NamedTuple):
    """The parser's states as a linked list, so that trying a token changes nothing."""

    state: int
    below: _Stack | None


class MendingParser(PeripatonParser):
    def mend(self, source: Source, focus: Span | None = None) -> Program:
        """The tree of any text. What stands at `focus`, even nothing, is read as a name."""
        tokens = list(_with_strings_closed(self.tokens(source)))
        if focus:
            tokens = _with_name_at(focus, tokens)
        tokens.append(Token(END, "", Span(source, len(source.text), len(source.text))))
        last = len(tokens) - 1
        starts = [i for i in range(1, last) if self.landmarks.starts_declaration(tokens, i)]
        items: list[Item] = []
        main = None
        for start, end in pairwise([0, *starts, last]):
            if main:
                nowhere = Span(source, main.span.start, main.span.start)
                items.append(Binding(Name(UNNAMED, span=nowhere), main, span=main.span))
            part = self._built(self._mended(tokens, start, end), source)
            items += part.items
            main = part.main
        return Program(tuple(items), main, span=Span(source, 0, len(source.text)))

    def _built(self, tokens: list[Token], source: Source) -> Program:
        """What only the tree builder refuses, such as a string with a bad escape, is a hole."""
        for _ in range(_MOST_REBUILDS):
            try:
                return self._parse_tokens(tokens, source)
            except StaticError as error:
                if not isinstance(place := error.diagnostics[0].place, Span):
                    break
                before = [each for each in tokens if each.span.end <= place.start]
                after = [each for each in tokens if each.span.start >= place.end]
                tokens = [*before, self._inserted(HOLE, place), *after]
        return Program((), None)

    def _mended(self, tokens: Sequence[Token], start: int, end: int) -> list[Token]:
        """The tokens from `start` up to `end`, changed so that the grammar accepts them."""
        mended: list[Token] = []
        stack = _Stack(self._tables.start, None)
        for index in range(start, end):
            missing = self._missing_before(tokens, index, stack)
            if missing is not None:
                after = (mended[-1] if mended else tokens[index]).span
                taken = [*[self._inserted(text, after) for text in missing], tokens[index]]
                stack = self._after(stack, [each.type for each in taken]) or stack
                mended += taken
        ending = self._finishers(stack, [END], most=4 * len(mended) + 4) or []
        return mended + [self._inserted(text, mended[-1].span) for text in ending]

    def _missing_before(
        self, tokens: Sequence[Token], index: int, stack: _Stack
    ) -> Sequence[str] | None:
        """What to insert so that a token fits. None if it is better skipped."""
        token = tokens[index]
        if self.landmarks.starts_method(tokens, index):
            head = [token.type, "NAME", "ARROW"]
            if (missing := self._finishers(stack, head, _MOST_FINISHERS)) is not None:
                return missing
        if self._after(stack, [token.type]):
            return ()
        if token.text in (*_CLOSERS, ">"):
            return self._finishers(stack, [token.type], _MOST_FINISHERS)
        guesses = [*[(each,) for each in _JOINERS], *[(HOLE, each) for each in _JOINERS]]
        for guess in [] if token.type == STRAY else guesses:
            if self._after(stack, [*[self._types[text] for text in guess], token.type]):
                return guess
        return None

    def _finishers(self, stack: _Stack, wanted: Sequence[str], most: int) -> list[str] | None:
        """What ends the open constructs, innermost first, until the `wanted` types fit."""
        inserted: list[str] = []
        while not self._after(stack, wanted):
            if len(inserted) == most or self._after(stack, [END]):
                return None
            for text in _FINISHERS:
                if following := self._after(stack, [self._types[text]]):
                    break
            else:
                return None
            inserted.append(text)
            stack = following
        return inserted

    def _after(self, stack: _Stack, types: Iterable[str]) -> _Stack | None:
        """The stack once tokens of these types are read. None on a syntax error."""
        tables = self._tables
        for kind in types:
            while not isinstance(action := tables.row(stack.state).get(kind), int):
                if action is None:
                    return None
                symbol, size, _ = action
                for _ in range(size):
                    stack = stack.below or stack
                stack = _Stack(tables.row(stack.state)[symbol], stack)
                if stack.state == tables.end and kind == END:
                    return stack
            stack = _Stack(action, stack)
        return stack

    def _inserted(self, text: str, after: Span) -> Token:
        return Token(self._types[text], text, Span(after.source, after.end, after.end))

    @cached_property
    def _types(self) -> dict[str, str]:
        return {**self.scanner.literals, HOLE: "NAME", "->": "ARROW"}


def is_word(token: Token) -> bool:
    return token.type == "NAME" or token.text in RESERVED


def _with_strings_closed(tokens: Iterable[Token]) -> Iterator[Token]:
    """A string that is never closed takes the rest of its line."""
    string_end = 0
    for token in tokens:
        source, start, _ = token.span
        if token.type == STRAY and token.text == '"' and start >= string_end:
            _, string_end = source.line_bounds(start)
            yield Token("STRING", '""', Span(source, start, string_end))
        elif start >= string_end:
            yield token


def _with_name_at(focus: Span, tokens: Sequence[Token]) -> list[Token]:
    name = Token("NAME", focus.text if focus.text not in RESERVED else HOLE, focus)
    before = [each for each in tokens if each.span.end <= focus.start]
    return [*before, name, *[each for each in tokens if each.span.start >= focus.end]]


MENDER = MendingParser()
