"""Where a result goes: standard output, or a file that is never left half written."""

from __future__ import annotations

import argparse
import os
import sys
from contextlib import suppress

from peripaton.cli.inputs import UsageError
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import terminal_safe_lines
from visicalc.source import Source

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


def replace_file(path: str, content: bytes) -> None:
    """Writes all of `content` or leaves the file as it was. Its mode and symlinks are kept."""
    target = os.path.realpath(path)
    unfinished = os.path.join(os.path.dirname(target), f".{os.urandom(6).hex()}.peripaton")
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:
                device.write(content)
            return
        with open(unfinished, "xb") as file:
            file.write(content)
        with suppress(FileNotFoundError):
            os.chmod(unfinished, os.stat(target).st_mode)
        os.replace(unfinished, target)
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise Error(Diagnostic(f"cannot write the file: {reason}", path)) from None
    finally:
        with suppress(OSError):
            os.remove(unfinished)
