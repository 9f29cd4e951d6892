"""Where results and errors go."""

from __future__ import annotations

import os
import sys
from contextlib import suppress

from peripaton.console import report as report
from visicalc.diagnostics import Diagnostic, Error


def write_result(text: str, path: str | None) -> None:
    """To standard output, or to the file that `-o` named."""
    if path is None or path == "-":
        sys.stdout.write(text)
    else:
        replace_file(path, text.encode())


def replace_file(path: str, content: bytes) -> None:
    """Writes all of `content` or leaves the file as it was. Keeps its mode, and links to it."""
    target = os.path.realpath(path)
    unfinished = os.path.join(os.path.dirname(target), f".{os.urandom(6).hex()}.peripaton")
    try:
        if os.path.exists(target) and not os.path.isfile(target):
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
