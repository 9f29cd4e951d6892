"""Writes a file so that it is never left half written."""

from __future__ import annotations

import os
from contextlib import suppress

from visicalc.diagnostics import Diagnostic, Error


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
