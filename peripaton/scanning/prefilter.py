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
from peripaton.scanning.python_tokens import COMMENT, FORMATTED_STRING, STRING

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
"""Code up to this length is parsed whatever its keywords: it is quick, and shows its errors."""

_PIECE = rf"""([^#"']*)(?:{COMMENT}|({FORMATTED_STRING})|{STRING}|([\s\S]*))"""
"""Code, and then a comment, a string, or the rest of the text if a string is never closed."""

_PLAIN = r"""[^{}'"#\\\n]"""
_INNER_STRING = rf"""'{_PLAIN}*'(?!')|"{_PLAIN}*"(?!")"""
_FIELD = rf"\{{(?!\{{)(?:{_PLAIN}|{_INNER_STRING}|\{{{_PLAIN}*\}})*\}}"
_WHOLE_F_STRING = rf"(?:[^{{}}]|\{{\{{|\}}\}}|{_FIELD})*"
"""An f-string whose replacement fields are clearly closed, so it ends where `STRING` says."""


_Clause = list[list[str]]
"""Code meets a clause if it has all the words of one of these lists."""


class Prefilter:
    def __init__(self, rules: Collection[Requirements], *, use_keywords: bool) -> None:
        self._for_short_text = [_clauses(rule, {}) for rule in rules]
        self._for_long_text = [_clauses(rule, _KEYWORDS if use_keywords else {}) for rule in rules]

    def may_match(self, text: str) -> bool:
        """False only if none of the rules can select anything in the code `text`."""
        rules = self._for_short_text if len(text) <= _SHORT_TEXT else self._for_long_text
        if not all(rules):
            return True
        # Python normalises identifiers, so that `ｅval` is `eval`.
        is_normal = text.isascii() or unicodedata.is_normalized("NFKC", text)
        if is_normal and not _meets_a_rule(text, rules):
            return False
        code = _without_comments_and_strings(text)
        return _meets_a_rule(code if is_normal else unicodedata.normalize("NFKC", code), rules)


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


def _meets_a_rule(text: str, rules: list[list[_Clause]]) -> bool:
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


def _without_comments_and_strings(text: str) -> str:
    """Keeps f-strings, which hold code. Keeps everything if it is unsure where one of them ends."""
    pieces = re.findall(_PIECE, text)
    if all(re.fullmatch(_WHOLE_F_STRING, formatted) for _, formatted, _ in pieces if formatted):
        return " ".join(map("".join, pieces))
    return text
