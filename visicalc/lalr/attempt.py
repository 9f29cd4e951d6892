"""One attempt to parse a run of tokens, with the context that an error message needs."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from lark import Tree

from visicalc.diagnostics import Diagnostic, LimitError
from visicalc.lalr.automaton import Automaton, ParseTables
from visicalc.lalr.scanner import Token

MAX_NESTING = 100_000
_NESTING_MARGIN = 16
"""Room for the brackets of the enclosing class and method, which the limit does not count."""

_TOKENS_REMEMBERED = 12


class Attempt:
    def __init__(
        self, tables: ParseTables, brackets: Mapping[str, str], prefixes: Collection[str]
    ) -> None:
        self.automaton = Automaton(tables)
        self.recent = deque[Token](maxlen=_TOKENS_REMEMBERED)
        self._nesting = _Nesting(brackets, prefixes, self.automaton.values)
        self.open_brackets = self._nesting.open_brackets

    def take(self, tokens: Iterable[Token]) -> Token | None:
        """Feeds the parser. Stops at the first token that it refuses, and returns that."""
        feed, remember, nesting = self.automaton.feed, self.recent.append, self._nesting
        for token in tokens:
            if not feed(token):
                return token
            if token.text in nesting.watched:
                nesting.note(token)
            remember(token)
        return None

    @property
    def has_just_begun_an_item(self) -> bool:
        """Whether the last token is the first of a top-level declaration or expression.

        If so, the stack holds only that token, and lark's list of the items before it.
        """
        stack = self.automaton.values
        return len(stack) == 1 or (len(stack) == 2 and isinstance(stack[0], Tree))


class _Nesting:
    """Tracks the open brackets and prefixes, to refuse a text that nests too deeply."""

    def __init__(
        self, brackets: Mapping[str, str], prefixes: Collection[str], stack: list[Any]
    ) -> None:
        self.watched = {*brackets, *brackets.values(), *prefixes}
        self.open_brackets: list[Token] = []
        self._brackets = brackets
        self._prefixes = prefixes
        self._stack = stack
        self._open_prefixes: list[tuple[int, Token]] = []

    def note(self, token: Token) -> None:
        """Takes a watched token that the parser has just shifted."""
        if token.text in self._brackets:
            self.open_brackets.append(token)
            depth = len(self.open_brackets)
        elif token.text in self._prefixes:
            self._forget_reduced_prefixes()
            self._open_prefixes.append((len(self._stack) - 1, token))
            depth = len(self._open_prefixes)
        else:
            self.open_brackets.pop()
            return
        if depth > MAX_NESTING + _NESTING_MARGIN:
            message = f"this is past the limit of {MAX_NESTING:,} levels of nesting"
            raise LimitError(Diagnostic(message, token.span))

    def _forget_reduced_prefixes(self) -> None:
        while self._open_prefixes:
            index, token = self._open_prefixes[-1]
            if index < len(self._stack) and self._stack[index] is token:
                return
            self._open_prefixes.pop()
