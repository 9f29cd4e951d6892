"""Rules out code that cannot match, by its text alone. Parsing costs far more than searching.

The compiler says which classes and which `field = "string"` tests a match needs. Where the field
holds an identifier, that identifier must be a word of the code, and so must the keyword of a class
such as `Raise`. Nothing is concluded from any other string, since a literal has many spellings. In
any doubt the code is parsed.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Mapping
from functools import cache

from peripaton.adaptive.requirements import Need, Requirements
from peripaton.scanning.python_text import blanked, top_level_sections

_IDENTIFIER_FIELDS = {
    *("arg", "asname", "attr", "id", "kwd_attrs", "module", "name", "names", "rest"),
}
"""The fields of `ast` nodes in which every string is an identifier, a dotted name or `*`."""

_KEYWORDS = {
    **{name: name.lower() for name in ("Assert", "Await", "Break", "Continue", "For", "Global")},
    **{name: name.lower() for name in ("Import", "Lambda", "Match", "Nonlocal", "Pass", "Raise")},
    **{name: name.lower() for name in ("Return", "Try", "While", "With", "Yield")},
    **dict.fromkeys(("AsyncFor", "AsyncFunctionDef", "AsyncWith"), "async"),
    "ClassDef": "class",
    "Delete": "del",
    "ExceptHandler": "except",
    "FunctionDef": "def",
    "ImportFrom": "import",
    "TryStar": "except",
    "YieldFrom": "yield",
}
"""A keyword that each node of a class has. It omits those that may touch a number, as in `1if`."""

_SHORT_TEXT = 4000
"""Code up to this length is parsed whole, whatever its keywords, and so shows its errors."""

_Clause = list[list[str]]
"""Code meets a clause if it has all the words of one of these lists."""


class Prefilter:
    def __init__(
        self, rules: Collection[Requirements], *, use_keywords: bool, tests_module: bool
    ) -> None:
        """`tests_module`: a condition on the `Module` may relate one statement to another."""
        self._for_short_text = [_clauses(rule, {}) for rule in rules]
        self._for_long_text = [_clauses(rule, _KEYWORDS if use_keywords else {}) for rule in rules]
        self._tests_module = tests_module

    def worth_parsing(self, text: str) -> str | None:
        """None if nothing in the code `text` can match, and otherwise code with the same matches.

        In long code, the top-level definitions that cannot match are replaced by empty lines.
        """
        is_short = len(text) <= _SHORT_TEXT
        rules = self._for_short_text if is_short else self._for_long_text
        if not all(rules):
            return text
        if not _may_match(text, rules):
            return None
        code = blanked(text)
        if code is None:
            return text
        if is_short or self._tests_module:
            return text if _may_match(code, rules) else None
        sections = [
            (text[part], _may_match(code[part], rules)) for part in top_level_sections(code)
        ]
        if not any(is_kept for _, is_kept in sections):
            return None
        return "".join([each if is_kept else "\n" * each.count("\n") for each, is_kept in sections])


def _clauses(requirements: Requirements, keywords: Mapping[str, str]) -> list[_Clause]:
    """Leaves out each clause that code could meet without any particular word."""
    clauses = [
        [words for need in each for words in _words(need, keywords)] for each in requirements
    ]
    return [clause for clause in clauses if all(clause)]


def _words(need: Need, keywords: Mapping[str, str]) -> _Clause:
    if need.text is not None and need.field in _IDENTIFIER_FIELDS:
        # A dotted name may have spaces round its dots.
        return [[word for word in need.text.split(".") if word.isidentifier()]]
    return [[keywords[name]] if name in keywords else [] for name in need.classes]


def _may_match(text: str, rules: list[list[_Clause]]) -> bool:
    if not text.isascii():
        # Python normalises identifiers, so that `ｅval` is `eval`.
        text = unicodedata.normalize("NFKC", text)
    known: dict[str, bool] = {}

    def has(word: str) -> bool:
        if word not in known:
            known[word] = _whole_word(word).search(text) is not None
        return known[word]

    return any(
        all(any(all(map(has, words)) for words in clause) for clause in clauses)
        for clauses in rules
    )


@cache
def _whole_word(word: str) -> re.Pattern[str]:
    # With the word before the look-behind, `re` can use its fast search for a literal prefix.
    return re.compile(rf"{word}(?<!\w{word})(?!\w)", re.ASCII)
