"""Completion and inspection in a cell that has not been run. Neither changes the session."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import NamedTuple

from peripaton.capped_output import TooMuchOutput
from peripaton.kernel.cells import NotebookShell
from peripaton.kernel.outputs import OutputPiece
from peripaton.repl.actions import carry_out
from peripaton.repl.commands import COMMAND_WORD, EntryReader, read_request
from peripaton.repl.completion import Offer, complete
from peripaton.repl.entries import Entry, cut_block, numbered
from visicalc.diagnostics import Error
from visicalc.syntax import RESERVED, ROOT

_DOTTED_NAME = re.compile(r"(?<![\w'])[^\W\d][\w']*(?:\.[^\W\d][\w']*)*")
_REST_OF_WORD = re.compile(r"[\w']*")


class CellCompletions(NamedTuple):
    start: int
    """Each offer replaces the text from here to the cursor."""
    offers: list[Offer]


def completions(shell: NotebookShell, cell: str, cursor: int) -> CellCompletions:
    """Follows the cell's `:language` commands up to the cursor."""
    before, language = cell[:cursor], shell.language
    lines, reader = numbered(before), EntryReader(language)
    entries = cut_block(lines, "", reader)
    first_line = 1
    # A command is completed alone. Other entries stay together, so that their names are offered.
    if command := next((each for each in reversed(entries) if each.is_command), None):
        last_line = command.lines[-1].number
        first_line = command.lines[0].number if last_line == len(lines) else last_line + 1
    try:
        shell.language = reader.language
        offers = complete(shell, "\n".join([line.text for line in lines[first_line - 1 :]]))
    finally:
        shell.language = language
    start = len(before) - max([len(offer.typed) for offer in offers], default=0)
    whole = [o._replace(text=before[start : len(before) - len(o.typed)] + o.text) for o in offers]
    return CellCompletions(start, whole)


def description(shell: NotebookShell, cell: str, cursor: int) -> list[OutputPiece]:
    """What `:help` says of the command at the cursor, or `:info` of the name. Empty if nothing."""
    pieces: list[OutputPiece] = []
    if question := _question(cell, cursor):
        shell.send_output_to(pieces.append)
        with suppress(Error, TooMuchOutput):
            carry_out(shell, read_request(Entry(numbered(question), "<inspect>"), shell.language))
    return [piece for piece in pieces if piece.kind == "display_data"]


def _question(cell: str, cursor: int) -> str | None:
    """Takes the name under the cursor, or just before it as in `(map ` and `new Pair[`.

    `:info` evaluates an expression, so it gets only names and fields, which have no effects.
    """
    rest = _REST_OF_WORD.match(cell, min(cursor, len(cell)))
    assert rest
    line = cell[: rest.end()].rpartition("\n")[2].rstrip(" \t[<.")
    if (command := COMMAND_WORD.fullmatch(line)) and command[1]:
        return f":help {command[1]}"
    names = [found[0] for found in _DOTTED_NAME.finditer(line) if found.end() == len(line)]
    if names and (names[0] == ROOT or names[0].partition(".")[0] not in RESERVED):
        return f":info {names[0]}"
    return None
