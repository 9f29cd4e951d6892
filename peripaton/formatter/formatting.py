"""Formats a source, and checks that the result has the same tokens and comments."""

from __future__ import annotations

from peripaton.formatter.cursor import Cursor, spellings
from peripaton.formatter.layout import Layout
from peripaton.formatter.rendering import render
from peripaton.frontend.parser import PARSER
from peripaton.frontend.syntax import Program
from visicalc.diagnostics import Diagnostic, Error
from visicalc.limits import deep_syntax
from visicalc.parser import VisiCalcParser
from visicalc.source import Source, Span

_CALCULUS_PARSER = VisiCalcParser()


def format_source(source: Source, *, calculus: bool = False) -> str:
    """Raises `StaticError` if the source does not parse. With `calculus` it must be VisiCalc."""
    if calculus:
        scanner, tree = _CALCULUS_PARSER.scanner, _CALCULUS_PARSER.parse(source)
        program = Program(tree.classes, tree.main)  # type: ignore[arg-type]
    else:
        scanner, program = PARSER.scanner, PARSER.parse(source)
    cursor = Cursor(source, scanner)
    with deep_syntax(Span(source, 0, 0)):
        document = Layout(cursor).program(program.items, program.main)
    text = render(document)
    # The parser sees nothing but tokens, so the same tokens give the same syntax tree.
    if text != source.text and cursor.spellings != [s[0] for s in spellings(Source(text), scanner)]:
        message = "formatting would change the program, so it is left as it is"
        hint = "this is a fault in `peripaton fmt`; please report it"
        raise Error(Diagnostic(message, source.name, hint))
    return text
