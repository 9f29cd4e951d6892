"""The parser that all our languages share: a lark LALR grammar, a tree builder and messages.

The builder runs as the parser reduces, so nothing recurses and a tree may be of any height.
"""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar, cast

import lark

from visicalc.diagnostics import Diagnostic, IncompleteInput, StaticError
from visicalc.lalr.attempt import Attempt
from visicalc.lalr.automaton import ParseTables
from visicalc.lalr.mistakes import TOKENS_AHEAD, Mistake, explain_generally
from visicalc.lalr.recovery import Landmarks, Recovery
from visicalc.lalr.scanner import END, Scanner, Token
from visicalc.source import Source, Span
from visicalc.source.names import NO_GAPS, Gaps
from visicalc.support.cache import cache_key, load_cached, store_cached

T = TypeVar("T")


def beside(module_file: str, name: str) -> str:
    return os.path.join(os.path.dirname(module_file), name)


class Parsed(NamedTuple, Generic[T]):
    """As much of a text as parses."""

    tree: T
    diagnostics: Sequence[Diagnostic] = ()
    gaps: Gaps = NO_GAPS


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
    """Tokens, such as `if` and `not`, that open a level of nesting which no bracket closes."""
    phrases: ClassVar[Mapping[str, str]] = {"NAME": "a name", END: "the end of the text"}
    """What messages call each terminal that is not a literal."""
    expression_starts: ClassVar[frozenset[str]] = frozenset()
    """The phrases and literals that a message sums up as "an expression"."""
    landmarks: ClassVar[Landmarks] = Landmarks()
    """Where parsing may start again after an error."""

    def parse(self, source: Source) -> T:
        """The syntax tree. Raises `StaticError` with every syntax error in the text."""
        try:
            return self._parse_tokens(self.tokens(source), source)
        except IncompleteInput:
            raise  # Nothing follows it, so it is the only error.
        except StaticError:
            raise StaticError(*self._recover(source).diagnostics) from None

    def parse_partly(self, source: Source, stand_in_main: str = "") -> Parsed[T]:
        """The tree of the declarations that parse, with the errors of those that do not.

        If the grammar requires a main expression, `stand_in_main` replaces a dropped one.
        """
        try:
            return Parsed(self._parse_tokens(self.tokens(source), source))
        except StaticError:
            recovery = self._recover(source)
        try:
            tree = self._parse_tokens(recovery.kept, source)
        except IncompleteInput:
            nowhere = Span(source, len(source.text), len(source.text))
            main = [each._replace(span=nowhere) for each in self.tokens(Source(stand_in_main))]
            tree = self._parse_tokens([*recovery.kept, *main], source)
        return Parsed(tree, recovery.diagnostics, _gaps(recovery.dropped))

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

    def attempt(self, context: str = "") -> Attempt:
        """A parse that has read the text `context`."""
        attempt = Attempt(self._tables, self.brackets, self.prefixes)
        attempt.take(self.scanner.tokens(Source(context)))
        return attempt

    def refusal(self, attempt: Attempt, token: Token, after: Sequence[Token]) -> StaticError:
        opener = attempt.open_brackets[-1] if attempt.open_brackets else None
        closer = self.brackets[opener.text] if opener else None
        would_take = attempt.automaton.would_take
        expected = frozenset(phrase for name, phrase in self._phrases.items() if would_take(name))
        mistake = Mistake(
            token, tuple(attempt.recent), after, expected, self.expression_starts, opener, closer
        )
        more_could_help = token.type == END or mistake.unclosed_comment is not None
        diagnostic = self.explain(mistake)._replace(code="syntax")
        if diagnostic.hint:  # It names the likely cause, so an open bracket would only distract.
            diagnostic = diagnostic._replace(related=())
        return (IncompleteInput if more_could_help else StaticError)(diagnostic)

    def starts_expression(self, token: Token) -> bool:
        return self._phrases.get(token.type) in self.expression_starts

    @cached_property
    def _phrases(self) -> dict[str, str]:
        return {name: f"`{text}`" for text, name in self.scanner.literals.items()} | {
            **self.phrases
        }

    def _parse_tokens(self, tokens: Iterable[Token], source: Source) -> T:
        attempt, rest = self.attempt(), iter(tokens)
        if refused := attempt.take(rest) or attempt.take([_end_after(attempt.recent, source)]):
            raise self.refusal(attempt, refused, list(islice(rest, TOKENS_AHEAD)))
        return cast(T, attempt.automaton.values[-1])

    def _recover(self, source: Source) -> Recovery:
        tokens = list(self.tokens(source))
        tokens.append(_end_after(tokens, source))
        return Recovery(self, tokens)


def _end_after(tokens: Sequence[Token], source: Source) -> Token:
    end = tokens[-1].span.end if tokens else 0
    return Token(END, "", Span(source, end, end))


def _gaps(dropped: Sequence[Sequence[Token]]) -> Gaps:
    """A declaration's name is among its first two tokens, as in `A :`, `def a` and `class A`."""
    return Gaps(
        declared=frozenset(t.text for tokens in dropped for t in tokens[:2] if t.type == "NAME"),
        mentioned=frozenset(token.text for tokens in dropped for token in tokens),
    )


class _Callbacks:
    """Spreads lark's list of children over a builder's parameters, faster than `v_args`."""

    def __init__(self, builder: object) -> None:
        self._builder = builder

    def __getattr__(self, rule: str) -> Callable[[list[Any]], Any]:
        if rule.startswith("_"):
            raise AttributeError(rule)
        method = getattr(self._builder, rule)
        return lambda children: method(*children)
