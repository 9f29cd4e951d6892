"""Pygments lexers, for the REPL and for any tool that finds them by entry point.

They colour text that is still being typed, so an open string or comment is no error. A name is
coloured as a class by where it stands, since a class may be called anything.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, ClassVar

from pygments import unistring
from pygments.lexer import RegexLexer, bygroups
from pygments.token import (
    Comment,
    Keyword,
    Name,
    Number,
    Operator,
    Punctuation,
    String,
    Whitespace,
)

from visicalc.syntax import RESERVED

__all__ = ["LambdaLexer", "PeripatonLexer"]

_SPACE = r"[\s\u200b\ufeff]"
_GAP = rf"{_SPACE}*+"
_ARROW = "->|↦|→"
_MARK = rf"[{unistring.combine('Mn', 'Mc', 'Me')}\u200c\u200d]"
_IN_NAME = rf"(?:[\w']|{_MARK})"
_LAMBDAS = "λ𝛌𝜆𝝀𝝺𝞴"
_IN_LAMBDA_NAME = rf"(?:[^\W{_LAMBDAS}]|['′₊₋₌₍₎]|{_MARK})"
_BLOCK_COMMENT = r"/\*[\s\S]*?(?:\*/|\Z)"

_by_groups: Callable[..., Any] = bygroups  # Its stub has no types.


def _any_word(words: Iterable[str]) -> str:
    return rf"(?:{'|'.join(sorted(words))})(?!{_IN_NAME})"


_NAME = rf"(?!{_any_word(RESERVED)})[^\W\d]{_IN_NAME}*+"
_PATH = rf"{_NAME}(?:\.{_NAME})*+"
_CLASS = rf"(?:{_any_word(['visitor'])}|{_PATH})"
_NAMES = rf"(?:{_IN_NAME}|{_SPACE}|,)*+"
_PATTERN_FIELDS = rf"{_GAP}\[{_NAMES}\]"
_REST_OF_METHOD_HEAD = rf"(?:{_PATTERN_FIELDS})?{_GAP}(?:{_NAME}{_GAP})?(?:<{_NAMES}>{_GAP})?"


class PeripatonLexer(RegexLexer):
    """Peripaton, and so VisiCalc, which is a part of it."""

    name = "Peripaton"
    aliases = ("peripaton", "visicalc")
    filenames = ("*.per", "*.vc")
    mimetypes = ("text/x-peripaton",)

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            (r"\A#!.*", Comment.Hashbang),
            (rf"{_SPACE}+", Whitespace),
            (r"//.*", Comment.Single),
            (_BLOCK_COMMENT, Comment.Multiline),
            ('"', String.Double, "string"),
            (r"[0-9]++(?:\.[0-9]++(?:[eE][+-]?[0-9]++)?|[eE][+-]?[0-9]++)", Number.Float),
            (r"[0-9]+", Number.Integer),
            (
                rf"(import|as)({_SPACE}++)({_PATH})",
                _by_groups(Keyword.Namespace, Whitespace, Name.Namespace),
            ),
            (
                rf"(def)({_SPACE}++)({_NAME})",
                _by_groups(Keyword.Declaration, Whitespace, Name.Function),
            ),
            (rf"(new)({_SPACE}++)({_CLASS})", _by_groups(Keyword, Whitespace, Name.Class)),
            (
                rf"({_NAME})({_GAP})(:)({_GAP})({_CLASS})?",
                _by_groups(Name.Class, Whitespace, Punctuation, Whitespace, Name.Class),
            ),
            (
                rf"(\()({_GAP})({_CLASS})(?={_REST_OF_METHOD_HEAD}(?:{_ARROW}))",
                _by_groups(Punctuation, Whitespace, Name.Class),
            ),
            (
                rf"(?:(let)(?!{_IN_NAME})|(,))({_GAP})({_CLASS})(?={_PATTERN_FIELDS}{_GAP}=)",
                _by_groups(Keyword, Punctuation, Whitespace, Name.Class),
            ),
            (rf"(\.)({_NAME})", _by_groups(Punctuation, Name.Attribute)),
            (_any_word(["import", "as"]), Keyword.Namespace),
            (_any_word(["def"]), Keyword.Declaration),
            (_any_word(["true", "false"]), Keyword.Constant),
            (_any_word(["and", "or", "not"]), Operator.Word),
            (_any_word(["this", "acceptor"]), Name.Builtin.Pseudo),
            (_any_word(RESERVED), Keyword),
            (_NAME, Name),
            (rf"{_ARROW}|[!<>]=|[-+*/%=<>]", Operator),
            (r"[()\[\]{},;:.]", Punctuation),
        ],
        "string": [
            (r'[^"\\\n]+', String.Double),
            (r'\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})', String.Escape),
            ('"', String.Double, "#pop"),
            (r"\n", Whitespace, "#pop"),
        ],
    }


class LambdaLexer(RegexLexer):
    """The lambda terms of a .lam file."""

    name = "Lambda terms"
    aliases = ("peripaton-lambda", "lam")
    filenames = ("*.lam",)

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            (rf"{_SPACE}+", Whitespace),
            (r"(?:--|#|//).*", Comment.Single),
            (_BLOCK_COMMENT, Comment.Multiline),
            (rf"[\\{_LAMBDAS}]|(?:let|in)(?!{_IN_LAMBDA_NAME})", Keyword),
            (rf"rec(?={_SPACE}++{_IN_LAMBDA_NAME}++{_GAP}:?=)", Keyword),
            (rf"{_IN_LAMBDA_NAME}++(?={_GAP}:?=)", Name.Function),
            (rf"[0-9]++(?!{_IN_LAMBDA_NAME})", Number.Integer),
            (rf"{_IN_LAMBDA_NAME}+", Name),
            (rf"{_ARROW}|:?=|\.", Operator),
            (r"[();]", Punctuation),
        ],
    }
