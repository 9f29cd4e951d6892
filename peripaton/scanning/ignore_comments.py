"""`# peripaton: ignore[rule, ...]` silences the findings that start on its line."""

from __future__ import annotations

import io
import re
from contextlib import suppress

from peripaton.scanning.findings import Finding

_IGNORE = re.compile(r"#\s*peripaton:\s*ignore(?:\s*\[([^\]]*)\]|(?![\w-]|\s*[\[(:=]))")
"""Without brackets, it silences every rule."""


def not_ignored(findings: list[Finding], text: str) -> list[Finding]:
    """The findings in the Python code `text` that no comment silences."""
    if "peripaton:" not in text or not any(_silences(each.text, each.rule) for each in findings):
        return findings
    comments = _comments_by_line(text)
    return [each for each in findings if not _silences(comments.get(each.line, ""), each.rule)]


def _silences(comment: str, rule: str) -> bool:
    return any(
        found[1] is None or rule in map(str.strip, found[1].split(","))
        for found in _IGNORE.finditer(comment)
    )


def _comments_by_line(text: str) -> dict[int, str]:
    """Real comments only: the same words in a string silence nothing."""
    import tokenize

    comments = {}
    # Indentation has no bearing on comments, and `tokenize` refuses some that the parser takes.
    lines = (line.lstrip(" \t\f") or "\n" for line in io.StringIO(text))
    with suppress(tokenize.TokenError, SyntaxError):
        for token in tokenize.generate_tokens(lines.__next__):
            if token.type == tokenize.COMMENT:
                comments[token.start[0]] = token.string
    return comments
