"""Hands out a source's tokens as they are spelt, and the gaps between them with their comments.

`Layout` takes all its text from here, in order, so it cannot lose, add or move a token or comment.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from peripaton.formatter.documents import Break, Comment, plain_break
from visicalc.lalr.scanner import Scanner
from visicalc.source import Source

_CLINGING = frozenset(")]>,;.")


def spellings(source: Source, scanner: Scanner) -> Iterator[tuple[str, int, bool]]:
    """Each token's text, its offset, and whether it is a comment. A `#!` line counts as one."""
    text = source.text
    if text.startswith("#!"):
        yield text.partition("\n")[0].rstrip(), 0, True
    for kind, word, (_, start, end) in scanner.tokens(source, keep_ignored=True):
        if kind == "COMMENT":
            yield word.rstrip(), start, True
        else:
            yield text[start:end], start, False


class Cursor:
    """A position among the tokens. Parallel lists hold them: an object for each is far slower."""

    def __init__(self, source: Source, scanner: Scanner) -> None:
        self.spellings: list[str] = []
        """The text of every token and comment, in order."""
        self._texts: list[str] = []
        self._starts: list[int] = []
        self._breaks_before: list[int] = []
        self._comments: dict[int, Sequence[Comment]] = {}
        """By token index: the comments before the token that end their lines."""
        self._prefixes: dict[int, str] = {}
        """By token index: the `/* */` comments that stand just before the token on its line."""
        self._read(source, scanner)
        self._closer_starts = dict(_bracket_pairs(self._texts, self._starts))
        self._index = 0
        self.next, self.offset = self._texts[0], self._starts[0]
        self.lines_begun = 0
        """How many of the tokens taken so far were the first of their lines."""

    def _read(self, source: Source, scanner: Scanner) -> None:
        comments: list[Comment] = []
        end = 0
        for spelling, start, is_comment in spellings(source, scanner):
            self.spellings.append(spelling)
            breaks = min(source.text.count("\n", end, start), 2) if end else 1
            end = start + len(spelling)
            if is_comment:
                comments.append(Comment(spelling, breaks))
            else:
                self._add(spelling, start, breaks, comments)
                comments.clear()
        self._add("", len(source.text), 1, comments)

    def _add(self, text: str, start: int, breaks: int, comments: Sequence[Comment]) -> None:
        if comments:
            index, lines = len(self._texts), _by_line(comments)
            if not breaks and "\n" not in lines[-1].text:
                self._prefixes[index], breaks = lines.pop()
            if lines:
                self._comments[index], breaks = lines, max(breaks, 1)
        self._texts.append(text)
        self._starts.append(start)
        self._breaks_before.append(breaks)

    @property
    def at_comment(self) -> bool:
        """Whether a comment ends a line before the next token."""
        return self._index in self._comments

    def at_line_start(self, ahead: int = 0) -> bool:
        """Whether the author broke the line before the next token, or one further ahead."""
        return self._breaks_before[self._index + ahead] > 0

    def at_bracket_around(self, offset: int) -> bool:
        """Whether the next token is a `(` or `{` that is still open at `offset`."""
        return self._closer_starts.get(self.offset, -1) > offset

    def take(self, *, is_operator: bool = False) -> str:
        index, text = self._index, self.next
        self._index = index + 1
        self.next, self.offset = self._texts[index + 1], self._starts[index + 1]
        self.lines_begun += self._breaks_before[index] > 0
        if index not in self._prefixes:
            return text
        if text in _CLINGING and not is_operator:
            return f" {self._prefixes[index]}{text}"
        return f"{self._prefixes[index]} {text}"

    def gap(self, flat: str, indent: int, *, keep: bool = False, force: bool = False) -> Break:
        """The gap before the next token. With `keep`, the author's break or blank line stays."""
        breaks = self._breaks_before[self._index]
        if comments := self._comments.get(self._index):
            return Break(flat, indent, breaks, comments, indent)
        return plain_break(flat, indent, max(breaks if keep else 0, force))

    def gap_after_opener(self, flat: str) -> Break:
        """The gap that starts a block. The author's line break stays, but not a blank line."""
        breaks = self._breaks_before[self._index]
        if self._index not in self._comments:
            return plain_break(flat, 1, min(breaks, 1))
        (text, breaks_before), *others = self._comments[self._index]
        return Break(flat, 1, breaks, [Comment(text, min(breaks_before, 1)), *others], 1)

    def gap_before_closer(self, flat: str) -> Break:
        """The gap that ends a block. Comments in it are indented as the block's contents are."""
        comments = self._comments.get(self._index)
        return Break(flat, 0, 1, comments, 1) if comments else plain_break(flat, 0, 0)

    def joint(self, flat: str, indent: int = 1) -> str | Break:
        """A gap that only a comment can break."""
        return self.gap(flat, indent) if self._index in self._comments else flat


def _bracket_pairs(texts: Sequence[str], starts: Sequence[int]) -> Iterator[tuple[int, int]]:
    openers = []
    for text, start in zip(texts, starts, strict=True):
        if text in ("(", "{"):
            openers.append(start)
        elif text in (")", "}"):
            yield openers.pop(), start


def _by_line(comments: Sequence[Comment]) -> list[Comment]:
    """Makes one comment of those that share a line."""
    lines: list[list[Comment]] = []
    for comment in comments:
        if comment.breaks_before or not lines:
            lines.append([])
        lines[-1].append(comment)
    return [Comment(" ".join(c.text for c in line), line[0].breaks_before) for line in lines]
