"""The parser that all our languages share: a lark LALR grammar, a tree builder, good errors.

The builder runs as the parser reduces, so nothing recurses and a tree may be of any height.
"""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeVar, cast

import lark

from visicalc.diagnostics import Diagnostic, IncompleteInput, LimitError, StaticError
from visicalc.lalr.automaton import Automaton, ParseTables
from visicalc.lalr.mistakes import Mistake, explain_generally
from visicalc.lalr.scanner import END, Scanner, Token
from visicalc.source import Source, Span
from visicalc.support.cache import cache_key, load_cached, store_cached

T = TypeVar("T")

MAX_NESTING = 100_000
_NESTING_MARGIN = 16
"""The class and the method round an expression, and its innermost `[]`, do not count against it."""


def beside(module_file: str, name: str) -> str:
    return os.path.join(os.path.dirname(module_file), name)


class Parser(Generic[T]):
    """A language fills in the class attributes, and may override `tokens` and `explain`."""

    grammar_files: ClassVar[tuple[str, ...]]
    """Read as one grammar, so a later file can `%extend` and `%override` an earlier one."""
    builder: ClassVar[type]
    """Has a method for each rule, whose arguments are `Token`s and finished subtrees."""
    start: ClassVar[str] = "program"
    reserved: ClassVar[Collection[str]] = ()
    brackets: ClassVar[Mapping[str, str]] = {"(": ")", "[": "]", "{": "}"}
    prefixes: ClassVar[Collection[str]] = ()
    """Tokens that nest without a closing bracket."""
    phrases: ClassVar[Mapping[str, str]] = {"NAME": "a name", END: "the end of the text"}
    """What to call the terminals that are not literals."""
    expression_starts: ClassVar[frozenset[str]] = frozenset()
    """The phrases and literals that a message sums up as "an expression"."""

    def parse(self, source: Source) -> T:
        automaton = Automaton(self._tables)
        nesting = _Nesting(self, automaton.values)
        previous: Token | None = None
        for token in self.tokens(source):
            if not automaton.feed(token):
                raise self._refusal(automaton, token, previous, nesting)
            if token.text in nesting.watched:
                nesting.note(token)
            previous = token
        end = previous.span.end if previous else 0
        if not automaton.feed(last := Token(END, "", Span(source, end, end))):
            raise self._refusal(automaton, last, previous, nesting)
        return cast(T, automaton.values[-1])

    def tokens(self, source: Source) -> Iterable[Token]:
        return self.scanner.tokens(source)

    def explain(self, mistake: Mistake) -> Diagnostic:
        return explain_generally(mistake)

    @cached_property
    def scanner(self) -> Scanner:
        return Scanner(self._lark, self.reserved)

    @classmethod
    def grammar(cls) -> str:
        parts = []
        for path in cls.grammar_files:
            with open(path, encoding="utf-8") as file:
                parts.append(file.read())
        return "\n".join(parts)

    @cached_property
    def _tables(self) -> ParseTables:
        return ParseTables(self._lark)

    @cached_property
    def _lark(self) -> lark.Lark:
        grammar = self.grammar()
        key = cache_key(lark.__version__, grammar, self.start, repr((_Callbacks, self.builder)))
        if saved := load_cached(key):
            return lark.Lark.load(io.BytesIO(saved))
        callbacks = _Callbacks(self.builder())
        built = lark.Lark(
            grammar, parser="lalr", lexer="basic", start=self.start, transformer=callbacks
        )
        built.save(saving := io.BytesIO())
        store_cached(key, saving.getvalue())
        return built

    def _refusal(
        self, automaton: Automaton, token: Token, previous: Token | None, nesting: _Nesting
    ) -> StaticError:
        opener = nesting.open_brackets[-1] if nesting.open_brackets else None
        closer = self.brackets[opener.text] if opener else None
        phrases = {name: f"`{text}`" for text, name in self.scanner.literals.items()}
        phrases |= self.phrases
        expected = frozenset(phrases[name] for name in phrases if automaton.would_take(name))
        mistake = Mistake(token, previous, expected, self.expression_starts, opener, closer)
        more_could_help = token.type == END or mistake.unclosed_comment is not None
        return (IncompleteInput if more_could_help else StaticError)(self.explain(mistake))


class _Callbacks:
    """A builder as lark calls it, with a list. lark's `v_args` does this in three calls."""

    def __init__(self, builder: object) -> None:
        self._builder = builder

    def __getattr__(self, rule: str) -> Callable[[list[Any]], Any]:
        if rule.startswith("_"):
            raise AttributeError(rule)
        method = getattr(self._builder, rule)
        return lambda children: method(*children)


class _Nesting:
    """Follows how deep the parser is, in brackets and in prefixes, to refuse a text too deep."""

    def __init__(self, parser: Parser[Any], stack: list[Any]) -> None:
        self.watched = {*parser.brackets, *parser.brackets.values(), *parser.prefixes}
        self.open_brackets: list[Token] = []
        self._brackets = parser.brackets
        self._prefixes = parser.prefixes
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
