"""Bytes to text. Imports nothing of ours, so generated modules can embed it.

We read what a file says about itself (a byte-order mark) and otherwise take UTF-8. A legacy
code page cannot be told from its bytes, so it is an error and never a guess.
"""

from __future__ import annotations

import codecs
from errno import EINVAL

_SAVE_AS_UTF8 = "save the file as UTF-8"


class NotText(Exception):
    """Bytes that cannot be decoded. If one byte is to blame, `before` and `after` surround it."""

    def __init__(
        self, message: str, hint: str | None = None, before: str | None = None, after: str = ""
    ) -> None:
        self.message = message
        self.hint = hint
        self.before = before
        self.after = after


def normal_text(text: str) -> str:
    """Drops a byte-order mark, and turns every line ending into a line feed."""
    text = text.removeprefix("\ufeff")
    # Looking for one character is many times quicker than looking for a pair.
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def decode_text(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        raise NotText("the encoding is UTF-32, not UTF-8", _SAVE_AS_UTF8)
    encoding = "UTF-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "UTF-8"
    if encoding == "UTF-8" and b"\0" in data:
        # Mostly-ASCII UTF-16 has a zero in every other byte.
        fewer, more = sorted((data[0:200:2].count(0), data[1:200:2].count(0)))
        if fewer == 0 and more > min(len(data), 200) // 4:
            raise NotText("the encoding looks like UTF-16 without a byte-order mark", _SAVE_AS_UTF8)
        raise NotText("this is binary data, not text in the UTF-8 or UTF-16 encoding")
    try:
        return normal_text(data.decode(encoding))
    except UnicodeDecodeError as error:
        message = f"the encoding is not {encoding}: byte 0x{data[error.start]:02X} is invalid here"
        hint = f"it may be binary data, or a legacy code page such as Windows-1252; {_SAVE_AS_UTF8}"
        before = normal_text(data[: error.start].decode(encoding, "replace"))
        after = normal_text(data.decode(encoding, "replace"))[len(before) :]
        raise NotText(message, hint, before, after) from None


def argument_bytes(argument: str) -> bytes:
    """The bytes of a command-line argument. In an ASCII locale, Python leaves UTF-8 undecoded."""
    try:
        return argument.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:  # Half of a surrogate pair, which Windows lets through.
        return argument.encode("utf-8", "surrogatepass")


def why_unreadable(error: OSError | ValueError) -> str:
    if isinstance(error, ValueError):
        return "this is not a valid file name"
    # Windows calls a name with a wildcard an invalid argument.
    if error.errno == EINVAL and any(wildcard in str(error.filename) for wildcard in "*?"):
        return "no file matches this pattern"
    if isinstance(error, FileNotFoundError):
        return "no such file"
    if isinstance(error, IsADirectoryError):
        return "this is a folder, not a file"
    return f"cannot read the file: {(error.strerror or str(error)).lower()}"
