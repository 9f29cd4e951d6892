"""Where a result goes: standard output, or a file that is never left half written."""

from __future__ import annotations

import argparse
import os
import sys

from peripaton.cli.inputs import UsageError
from visicalc.diagnostics.wording import terminal_safe_lines
from visicalc.source import Source
from visicalc.source.writing import replace_file

_STANDARD_OUTPUT = ("-", "/dev/stdout", "/dev/fd/1")


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="write the result to FILE")


def output_path(options: argparse.Namespace, source: Source) -> str | None:
    """The file that `-o` names for what is made from `source`. None for standard output."""
    path: str | None = options.output
    if path is None or path in _STANDARD_OUTPUT:
        return None
    if not path:
        raise UsageError("the name of the output file is empty")
    if source.path and os.path.exists(path) and os.path.samefile(source.path, path):
        raise UsageError(f"the output would overwrite the source, {path}")
    return path


def write_result(text: str, path: str | None) -> None:
    """Writes a program's text. Only a terminal gets its control characters escaped."""
    if path is None:
        sys.stdout.write(terminal_safe_lines(text) if sys.stdout.isatty() else text)
    else:
        replace_file(path, text.encode())
