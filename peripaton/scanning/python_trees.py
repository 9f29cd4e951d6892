"""Parses Python with its own parser, and turns a failure into a diagnostic at the right place."""

from __future__ import annotations

import ast
import re
import sys
import warnings
from collections.abc import Iterator

from peripaton.scanning.python_text import COMMENT, STRING, bracket_depth
from visicalc.diagnostics import Diagnostic, Error
from visicalc.source import Source, Span

_TYPESET = "“”„‘’‐‑‒–—−\u00a0"


def parse_python(source: Source) -> ast.AST:
    try:
        return _parse(source.text)
    except SyntaxError as error:
        raise Error(_syntax_error(error, source)) from None
    except (RecursionError, MemoryError):
        message = "the code nests too deeply for Python's own parser"
        raise Error(Diagnostic(message, source.name)) from None
    except ValueError as error:
        raise Error(Diagnostic(f"this is not Python source: {error}", source.name)) from None


def is_python(code: str | bytes) -> bool:
    return _failure(code) is None


def _parse(code: str | bytes) -> ast.AST:
    with warnings.catch_warnings(action="ignore"):
        try:
            return ast.parse(code)
        except RecursionError:
            from visicalc.limits.large_stack import on_large_stack

            # Python 3.11 builds a tree as deep as the recursion limit allows, on the C stack.
            return on_large_stack(lambda: ast.parse(code))


def _failure(code: str | bytes) -> Exception | None:
    try:
        _parse(code)
    except (SyntaxError, RecursionError, MemoryError, ValueError) as error:
        return error
    return None


def _syntax_error(error: SyntaxError, source: Source) -> Diagnostic:
    offset = _offset_of(error, source.text)
    if offset is None:
        return Diagnostic(error.msg, source.name)
    span, hint = Span(source, offset, offset + 1), None
    if span.text and span.text in _TYPESET:
        hint = "this is a typeset character, as pasted from a PDF or a word processor"
    return Diagnostic(error.msg, span, hint)


def _offset_of(error: SyntaxError, text: str) -> int | None:
    lines = text.split("\n")
    if not error.lineno or error.lineno > len(lines):
        return None
    if sys.version_info < (3, 12) and (offset := _offset_in_f_string(error, text)) is not None:
        return offset
    column = min(max(error.offset or 1, 1) - 1, len(lines[error.lineno - 1]))
    return sum(len(line) + 1 for line in lines[: error.lineno - 1]) + column


def _offset_in_f_string(error: SyntaxError, text: str) -> int | None:
    """Where an error lies, if it is in an f-string. Python 3.11 gives the wrong place for those.

    It parses each replacement field apart, as `(expression)`, and counts columns in that text.
    It reports any other mistake in an f-string at the token that follows the string.
    """
    for token in re.finditer(rf"{COMMENT}|\b((?i:rf|fr|f){STRING})|{STRING}", text):
        alone = _failure(token[1]) if token[1] else None
        if isinstance(alone, SyntaxError):
            if alone.msg != error.msg or text.count("\n", 0, token.start()) >= (error.lineno or 0):
                return None  # The parser stopped at another mistake.
            for start, expression in _replacement_fields(token[1]):
                inner = _failure(f"({expression})")
                if isinstance(inner, SyntaxError) and error.msg.endswith(inner.msg):
                    return token.start() + start + (_offset_of(inner, f"({expression})") or 0)
            return token.start()
    return None


def _replacement_fields(f_string: str) -> Iterator[tuple[int, str]]:
    """The offset of each field's `{`, and the expression that follows it."""
    for opening in re.finditer(r"\{\{|\\N\{|(\{)", f_string):
        depth = 0
        parts = re.compile(rf"{STRING}|[!=<>]=|[][(){{}}!=:]").finditer(f_string, opening.end())
        for part in parts if opening[1] else ():
            if depth == 0 and part[0] in ("}", "!", "=", ":"):
                yield opening.start(), f_string[opening.end() : part.start()]
                break
            depth += bracket_depth(part[0])
