"""Hands out a source's tokens as they are spelt, and the gaps between them with their comments.

The layout takes every token and every gap in turn, so it can lose, add or move nothing.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from peripaton.formatter.documents import Break, Comment
from visicalc.scanner import END, Scanner, Token
from visicalc.source import Source, Span

_CLINGING = frozenset(")]>,;.")


def spellings(source: Source, scanner: Scanner) -> Iterator[Token]:
    """The tokens and comments as they are written. A `#!` line counts as a comment."""
    if source.text.startswith("#!"):
        line = Span(source, *source.line_bounds(0))
        yield Token("COMMENT", line.text.rstrip(), line)
    for kind, _, span in scanner.tokens(source, keep_ignored=True):
        if kind != "SPACE":
            yield Token(kind, span.text.rstrip(), span)


class _Word(NamedTuple):
    """A token, and the gap before it."""

    text: str
    start: int
    breaks_before: int
    comments: Sequence[Comment]
    """Those that a line break must follow."""
    prefix: str
    """The comments that stand just before it on its line."""


class Cursor:
    def __init__(self, source: Source, scanner: Scanner) -> None:
        self._words = list(_words(source, scanner))
        self._index = 0
        self.lines_begun = 0
        """How many of the tokens taken so far were the first of their lines."""
        self._closer_starts: dict[int, int] = {}
        openers = []
        for word in self._words:
            if word.text in ("(", "{"):
                openers.append(word.start)
            elif word.text in (")", "}"):
                self._closer_starts[openers.pop()] = word.start

    @property
    def next(self) -> str:
        return self._words[self._index].text

    @property
    def offset(self) -> int:
        return self._words[self._index].start

    @property
    def at_comment(self) -> bool:
        """Whether a comment ends a line before the next token."""
        return bool(self._words[self._index].comments)

    def at_line_start(self, ahead: int = 0) -> bool:
        """Whether the author broke the line before the next token, or one further ahead."""
        return self._words[self._index + ahead].breaks_before > 0

    def at_bracket_round(self, offset: int) -> bool:
        """Whether the next token is a `(` or `{` that is still open at `offset`."""
        return self._closer_starts.get(self.offset, -1) > offset

    def take(self, *, is_operator: bool = False) -> str:
        word = self._words[self._index]
        self._index += 1
        self.lines_begun += word.breaks_before > 0
        if not word.prefix:
            return word.text
        if word.text in _CLINGING and not is_operator:
            return f" {word.prefix}{word.text}"
        return f"{word.prefix} {word.text}"

    def gap(self, flat: str, indent: int, *, keep: bool = False, force: bool = False) -> Break:
        """The gap before the next token. With `keep`, the author's break or blank line stays."""
        word = self._words[self._index]
        forced = max(word.breaks_before if keep or word.comments else 0, force)
        return Break(flat, indent, forced, word.comments, indent)

    def gap_after_opener(self, flat: str) -> Break:
        """The author's break stays, but a block does not start with a blank line."""
        word = self._words[self._index]
        if not word.comments:
            return Break(flat, 1, min(word.breaks_before, 1))
        (text, breaks_before), *others = word.comments
        return Break(
            flat, 1, word.breaks_before, [Comment(text, min(breaks_before, 1)), *others], 1
        )

    def gap_before_closer(self, flat: str) -> Break:
        """Comments here belong inside the block."""
        comments = self._words[self._index].comments
        return Break(flat, 0, int(bool(comments)), comments, 1)

    def joint(self, flat: str, indent: int = 1) -> str | Break:
        """A gap that only a comment can break."""
        return self.gap(flat, indent) if self.at_comment else flat


def _words(source: Source, scanner: Scanner) -> Iterator[_Word]:
    text = source.text
    comments: list[Comment] = []
    end = 0
    last = Token(END, "", Span(source, len(text), len(text)))
    for kind, spelling, span in (*spellings(source, scanner), last):
        breaks = min(text.count("\n", end, span.start), 2) if end and kind != END else 1
        end = span.end
        if kind == "COMMENT":
            comments.append(Comment(spelling, breaks))
        elif not comments:
            yield _Word(spelling, span.start, breaks, (), "")
        else:
            lines, prefix = _by_line(comments), ""
            if not breaks and "\n" not in lines[-1].text:
                prefix, breaks = lines.pop()
            yield _Word(spelling, span.start, max(breaks, bool(lines)), lines, prefix)
            comments = []


def _by_line(comments: Sequence[Comment]) -> list[Comment]:
    """Makes one comment of those that share a line."""
    lines: list[list[Comment]] = []
    for comment in comments:
        if comment.breaks_before or not lines:
            lines.append([])
        lines[-1].append(comment)
    return [Comment(" ".join(c.text for c in line), line[0].breaks_before) for line in lines]
