"""`peripaton fmt`: formats files in place."""

from __future__ import annotations

import argparse
import codecs
import os
import re

from peripaton.cli.inputs import add_input, input_names, read_named
from peripaton.cli.output import write_result
from peripaton.console import report
from peripaton.languages import (
    FORMATTED_LANGUAGES,
    PERIPATON,
    WrongLanguage,
)
from visicalc.diagnostics import Diagnostic, Error, LimitError
from visicalc.diagnostics.wording import terminal_safe
from visicalc.source.files import MAX_SOURCE_BYTES, decode
from visicalc.source.writing import replace_file

EXAMPLES = """examples:
  peripaton fmt calc.per
  peripaton fmt --check examples/
  peripaton fmt -e 'Pair:visitor{a;b;}'

A folder stands for the .per and .vc files under it. For - and -e the result is printed.
A file that does not parse is left as it is, and does not stop the others."""

_MARKED_ENCODINGS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser, many=True)
    parser.add_argument(
        "--check",
        action="store_true",
        help="write nothing; name each file that would change, and exit with 1 if there is one",
    )


def execute(options: argparse.Namespace) -> int:
    statuses = [0]
    for file in input_names(
        options, lambda error: statuses.append(report(error)), FORMATTED_LANGUAGES
    ):
        try:
            statuses.append(_format(file, options))
        except WrongLanguage as error:
            report(error)
            statuses.append(1)  # Exit status 1, not 2: the other files are still formatted.
        except Error as error:
            statuses.append(report(error))
    return max(statuses)


def _format(file: str | None, options: argparse.Namespace) -> int:
    given = read_named(file, options, PERIPATON)
    source, text = given.source, given.formatted()
    if options.check:
        if text != source.text:
            print(f"would reformat {terminal_safe(source.name)}")
        return int(text != source.text)
    if file is None or file == "-" or not os.path.isfile(file):
        write_result(text, None)
    elif text != source.text:
        _rewrite(file, source.text, text)
    return 0


def _rewrite(file: str, old: str, new: str) -> None:
    # Replacing a file needs only permission to write its folder, so we check the file's own.
    if not os.access(file, os.W_OK):
        raise Error(Diagnostic("cannot write the file: it is read-only", file))
    with open(file, "rb") as stream:
        saved = stream.read()
    if decode(saved, file) != old:
        raise Error(Diagnostic("the file changed while it was being formatted", file))
    content = _saved_like(saved, new)
    if len(content) > MAX_SOURCE_BYTES:
        raise LimitError(
            Diagnostic("formatted, the file would pass the size limit of 32 MiB", file)
        )
    replace_file(file, content)


def _saved_like(original: bytes, text: str) -> bytes:
    """`text` with the original's encoding and byte-order mark, and its first line's ending."""
    mark = next((mark for mark in _MARKED_ENCODINGS if original.startswith(mark)), b"")
    encoding = _MARKED_ENCODINGS.get(mark, "utf-8")
    ending = re.search(r"\r\n?|\n", original.decode(encoding))
    return mark + text.replace("\n", ending.group() if ending else "\n").encode(encoding)
