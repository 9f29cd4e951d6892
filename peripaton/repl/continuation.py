"""What Enter does while an entry is typed: whether it starts another line, and how far in."""

from __future__ import annotations

from collections.abc import Sequence

from peripaton.languages import LAMBDA, Language
from peripaton.repl.commands import EntryReader
from peripaton.repl.entries import Entry, InputLine, Nesting, cut_block, numbered
from visicalc.diagnostics import Error, IncompleteInput

INDENT = "  "


def indentation(text: str, language: Language) -> str:
    """The indentation of the line that follows `text`."""
    return INDENT * Nesting(text.split("\n"), of_terms=language is LAMBDA).depth


def goes_on(text: str, language: Language, is_pasting: bool) -> bool:
    """Whether Enter should start another line, and not run the text."""
    lines = numbered(text)
    if not text.strip() or (not is_pasting and [x.text.strip() for x in lines[-2:]] == ["", ""]):
        return False  # Two blank lines are the way out of an entry that cannot be completed.
    if is_pasting and (language is LAMBDA or _seems_to_declare(lines)):
        return True
    reader = EntryReader(language)
    last = cut_block(lines, "", reader)[-1]
    try:
        reader.read(last)
    except Error as error:
        return isinstance(error, IncompleteInput)
    return is_pasting and last.only_declares()


def _seems_to_declare(lines: Sequence[InputLine]) -> bool:
    """A quick test, so that a long paste is not parsed in full at every line."""
    if Nesting([line.text for line in lines]).is_open:
        return True
    starts = (i for i in reversed(range(len(lines))) if lines[i].text[:1].isidentifier())
    return Entry(lines[next(starts, 0) :], "").only_declares()
