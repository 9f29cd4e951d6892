"""Goes on after a syntax error, so that one run finds the errors of every declaration.

This is panic-mode recovery. The declaration that holds an error is dropped, and a new attempt
starts at the next one. So that a mistake never causes a second message, we restart only where the
tokens leave no doubt that a declaration, a method or the main expression begins.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, NamedTuple, Protocol

from visicalc.diagnostics import Diagnostic, StaticError
from visicalc.lalr.attempt import Attempt
from visicalc.lalr.mistakes import TOKENS_AHEAD, is_unclosed_comment
from visicalc.lalr.scanner import END, STRAY, Token


class Landmarks:
    """How a language's declarations and methods are recognised without parsing."""

    expression_ends: ClassVar[frozenset[str]] = frozenset({"NAME", ")", "]", "}", ";"})
    """The types and texts of the tokens that can be last in an expression or a declaration."""
    method_context: ClassVar[str] = ""
    """Text after which the grammar expects a method."""

    def starts_declaration(self, tokens: Sequence[Token], index: int) -> bool:
        return False

    def starts_method(self, tokens: Sequence[Token], index: int) -> bool:
        return False

    def ends_method(self, token: Token) -> bool:
        """Whether a method ends with this token, given that none of its brackets is open."""
        return True


class Grammar(Protocol):
    """What recovery needs of a parser."""

    brackets: ClassVar[Mapping[str, str]]
    landmarks: ClassVar[Landmarks]

    def attempt(self, context: str = "") -> Attempt: ...

    def refusal(self, attempt: Attempt, token: Token, after: Sequence[Token]) -> StaticError: ...

    def starts_expression(self, token: Token) -> bool: ...


class _Failure(NamedTuple):
    position: int
    error: StaticError


def starts_line(tokens: Sequence[Token], index: int) -> bool:
    source, start, _ = tokens[index].span
    return index == 0 or source.text.find("\n", tokens[index - 1].span.end, start) >= 0


def in_first_column(token: Token) -> bool:
    source, start, _ = token.span
    return start == 0 or source.text[start - 1] == "\n"


def _column(token: Token) -> int:
    return token.span.source.position(token.span.start)[1]


def follows(tokens: Sequence[Token], index: int, *wanted: str) -> bool:
    """Whether the tokens from `index` on have these types or texts."""
    found = tokens[index : index + len(wanted)]
    kinds = [token.type if token.type in ("NAME", "ARROW") else token.text for token in found]
    return kinds == list(wanted)


class Recovery:
    """Divides a text's tokens, which must end with `END`, into those that parse and the rest."""

    def __init__(self, grammar: Grammar, tokens: Sequence[Token]) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.kept: list[Token] = []
        """The tokens of the declarations that parse, and of the main expression if it does."""
        self.dropped: list[Sequence[Token]] = []
        """The tokens of each declaration that does not."""
        self._grammar, self._landmarks, self._tokens = grammar, grammar.landmarks, tokens
        self._last = len(tokens) - 1
        self._item_start = self._method_end = 0
        self._last_refused = -1
        position = self._parse_from(0)
        while position < self._last:
            position = self._parse_from(position)

    def _parse_from(self, start: int) -> int:
        """Keeps what parses, drops the first item that does not, and says where to go on."""
        tokens, attempt = self._tokens, self._grammar.attempt()
        self._item_start = start
        failure = self._first_failure(attempt, start, self._note_item_start)
        if failure is None:
            self.kept += tokens[start:-1]
            return self._last
        broken = self._item_start
        resume = self._resumption(broken, failure)
        # A declaration whose first token was refused fails there again when we restart at it.
        if failure.position != self._last_refused and not self._is_leftover(
            start, failure, attempt
        ):
            self.diagnostics += failure.error.diagnostics
        self._last_refused = failure.position
        if not self._is_in_unclosed_comment(failure.position):
            self._check_methods(self._past_unclosed_string(failure.position), resume)
        self.kept += tokens[start:broken]
        self.dropped.append(tokens[broken:resume])
        return resume

    def _first_failure(
        self, attempt: Attempt, start: int, stops_after: Callable[[Attempt, int], bool]
    ) -> _Failure | None:
        for index in range(start, self._last + 1):
            try:
                refused = attempt.take((self._tokens[index],))
            except StaticError as error:  # The tree builder's, such as for a bad escape.
                return _Failure(index, error)
            if refused:
                after = self._tokens[index + 1 : index + 1 + TOKENS_AHEAD]
                return _Failure(index, self._grammar.refusal(attempt, refused, after))
            if index == self._last or stops_after(attempt, index):
                break
        return None

    def _note_item_start(self, attempt: Attempt, index: int) -> bool:
        """Records where an item starts, if the layout agrees with the grammar that one does.

        The grammar reads `def f = lambda x` as two items, but its writer meant one.
        """
        if attempt.has_just_begun_an_item and (
            in_first_column(self._tokens[index]) or self._starts_declaration(index)
        ):
            self._item_start = index
        return False

    def _is_leftover(self, start: int, failure: _Failure, attempt: Attempt) -> bool:
        """Whether what we took for the main expression was the end of a dropped declaration."""
        return (
            0 < start == self._item_start
            and not self._starts_declaration(start)
            and self._starts_declaration(failure.position)
            and attempt.automaton.would_take(END)
        )

    def _resumption(self, broken: int, failure: _Failure) -> int:
        """The start of the next declaration, or of an unindented expression outside brackets."""
        if self._is_in_unclosed_comment(failure.position):
            return self._last
        tokens, past_error = self._tokens, self._past_unclosed_string(failure.position)
        # A string that runs over several lines leaves its text in the first column.
        trusts_layout = not _opens_string(tokens[failure.position])
        # In `1 + A : visitor {}` the parser takes `A` as an operand, and refuses only the colon.
        earliest = failure.position - 1 if trusts_layout else past_error
        closers: list[str] = []
        for index in range(broken, self._last):
            if index > broken and index >= earliest and self._starts_declaration(index):
                if starts_line(tokens, index):
                    is_nested = _column(tokens[index]) > _column(tokens[broken])
                else:
                    # After one stray word, as in `class A : B {`, it is still the same declaration.
                    is_nested = bool(closers) or index == broken + 1
                if not is_nested:
                    return index
            if index >= past_error and trusts_layout and not closers and self._starts_main(index):
                return index
            text = tokens[index].text
            if text in self._grammar.brackets:
                closers.append(self._grammar.brackets[text])
            elif text in closers[-_BRACKETS_SEARCHED:]:
                while closers.pop() != text:
                    pass
        return self._last

    def _check_methods(self, position: int, end: int) -> None:
        """Parses each later method of a dropped declaration separately, to report its errors."""
        while position < end:
            if not self._landmarks.starts_method(self._tokens, position):
                position += 1
                continue
            attempt = self._grammar.attempt(self._landmarks.method_context)
            failure = self._first_failure(attempt, position, self._note_method_end)
            if failure is None:
                position = self._method_end + 1
                continue
            self.diagnostics += failure.error.diagnostics
            if self._is_in_unclosed_comment(failure.position):
                return
            position = self._past_unclosed_string(failure.position)

    def _note_method_end(self, attempt: Attempt, index: int) -> bool:
        self._method_end = index
        is_closed = len(attempt.open_brackets) == 1  # Only the context's bracket is left.
        return is_closed and self._landmarks.ends_method(self._tokens[index])

    def _starts_declaration(self, index: int) -> bool:
        return self._landmarks.starts_declaration(self._tokens, index)

    def _starts_main(self, index: int) -> bool:
        previous, token = self._tokens[index - 1 : index + 1]
        return (
            in_first_column(token)
            and not self._landmarks.expression_ends.isdisjoint((previous.type, previous.text))
            and self._grammar.starts_expression(token)
            and token.text != "-"
            and not self._landmarks.starts_method(self._tokens, index)
        )

    def _is_in_unclosed_comment(self, position: int) -> bool:
        return any(map(is_unclosed_comment, self._tokens[max(position - 1, 0) : position + 1]))

    def _past_unclosed_string(self, position: int) -> int:
        """The position after an error. The rest of its line is text if the error opens a string."""
        token, end = self._tokens[position], position + 1
        if _opens_string(token):
            _, line_end = token.span.source.line_bounds(token.span.start)
            while end < self._last and self._tokens[end].span.start < line_end:
                end += 1
        return end


_BRACKETS_SEARCHED = 8
"""A closing bracket may close this many forgotten ones. The bound keeps recovery linear."""


def _opens_string(token: Token) -> bool:
    return token.type == STRAY and token.text == '"'
