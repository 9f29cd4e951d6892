"""Cuts a source into tokens, by the terminals of a lark grammar.

lark's own lexers do not reserve words that a grammar never uses, know nothing of combining
marks, and spend most of their time on lines and columns, which our spans do not need.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import NamedTuple

from lark import Lark

from visicalc.source import Source, Span, new_span

END = "$END"
STRAY = "$STRAY"
"""The type of a character or reserved word that has no place in the grammar."""


class Token(NamedTuple):
    type: str
    text: str
    span: Span


_new_token: Callable[[tuple[str, str, Span]], Token] = partial(tuple.__new__, Token)


class Scanner:
    """Skips `SPACE`, and tries the grammar's other patterns, then its literals, longest first.

    A word that the terminal `NAME` matches is a keyword if the grammar has it as a literal.
    """

    def __init__(self, grammar: Lark, reserved: Collection[str]) -> None:
        patterns = {
            t.name: t.pattern.to_regexp() for t in grammar.terminals if t.pattern.type == "re"
        }
        self.literals = {
            t.pattern.value: t.name for t in grammar.terminals if t.name not in patterns
        }
        self._types = dict.fromkeys(reserved, STRAY) | self.literals
        self._ignored = frozenset(grammar.lexer_conf.ignore)
        self._name = re.compile(patterns["NAME"])
        longest_first = sorted(self.literals, key=len, reverse=True)
        patterns["_literal"] = "|".join([*map(re.escape, longest_first), r"[\s\S]"])
        space = patterns.pop("SPACE")
        groups = "|".join(f"(?P<{name}>{pattern})" for name, pattern in patterns.items())
        self._token = re.compile(f"(?>{space}|)(?:{groups})")

    def tokens(self, source: Source, *, keep_ignored: bool = False) -> Iterator[Token]:
        """The tokens of `source`, after any `#!` line. A bad character becomes a `STRAY` token.

        With `keep_ignored`, comments are tokens too.
        """
        text, is_ascii = source.text, source.text.isascii()
        next_match, types = self._token.match, self._types
        spellings: dict[str, str] = {}  # So that all uses of a name share one string.
        end = source.line_bounds(0)[1] if text.startswith("#!") else 0
        while (match := next_match(text, end)) and (kind := match.lastgroup):
            start, end = match.span(kind)
            word = text[start:end]
            if kind == "_literal":
                kind = types.get(word, STRAY)
            elif kind == "NAME":
                if not (is_ascii or text[start : end + 1].isascii()):
                    end = self._end_of_name(text, end)
                    word = unicodedata.normalize("NFC", text[start:end])
                word = spellings.setdefault(word, word)
                kind = types.get(word, kind)
            elif kind in self._ignored and not keep_ignored:
                continue
            yield _new_token((kind, word, new_span((source, start, end))))

    def _end_of_name(self, text: str, end: int) -> int:
        r"""Extends a name over combining marks and joiners, which `\w` does not match."""
        while end < len(text) and (
            unicodedata.category(text[end]).startswith("M")
            or text[end] in "\u200c\u200d"
            or self._name.fullmatch("a" + text[end])
        ):
            end += 1
        return end
