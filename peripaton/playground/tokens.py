"""Highlighting for the editor, from the same Pygments lexers that the REPL uses."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from typing import Any

from pygments.token import Comment, Keyword, Name, Number, Operator, String

from peripaton.playground.places import EditorPlaces

_LEXERS = {
    "peripaton": "peripaton.highlighting:PeripatonLexer",
    "visicalc": "peripaton.highlighting:PeripatonLexer",
    "lambda": "peripaton.highlighting:LambdaLexer",
    "fj": "pygments.lexers.jvm:JavaLexer",
    "java": "pygments.lexers.jvm:JavaLexer",
    "python": "pygments.lexers.python:PythonLexer",
}

_KINDS = {
    Comment: "comment",
    Keyword: "keyword",
    Operator.Word: "keyword",
    Name.Builtin.Pseudo: "keyword",
    Name.Class: "class",
    Name.Function: "definition",
    String: "literal",
    Number: "literal",
}

_MOST_CHARACTERS = 100_000
"""Only so much of a text is coloured, so that highlighting never holds up a run for long."""


def tokens_in(places: EditorPlaces, language: str, focus: int = 0) -> list[tuple[int, int, str]]:
    """The start, end and kind of each token that has a colour.

    A text that is too long is coloured from `focus`, which must lie between two tokens.
    """
    first = focus if len(places.source.text) > _MOST_CHARACTERS else 0
    text = places.source.text[first : first + _MOST_CHARACTERS] + "\n"
    return [
        (places.offset(first + start), places.offset(first + start + len(word)), kind)
        for start, token_type, word in _lexer(language).get_tokens_unprocessed(text)
        if (kind := _kind(token_type)) and word.strip()
    ]


@cache
def _lexer(language: str) -> Any:
    module, _, name = _LEXERS[language].partition(":")
    return getattr(import_module(module), name)()


@cache
def _kind(token_type: Any) -> str | None:
    return next((kind for general, kind in _KINDS.items() if token_type in general), None)
