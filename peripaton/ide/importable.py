"""The modules that a file can import."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Iterator

from peripaton.frontend.parser import PARSER
from visicalc.source import Source
from visicalc.source.encoding import argument_bytes
from visicalc.source.folders import shown
from visicalc.source.provider import DISK, SourceProvider


def is_name(text: str) -> bool:
    """Whether the text is one name, and not a reserved word."""
    tokens = list(PARSER.tokens(Source(text)))
    return len(tokens) == 1 and tokens[0].type == "NAME" and tokens[0].span.text == text


def modules_in(folder: str, package: str = "", sources: SourceProvider = DISK) -> Iterator[str]:
    """The modules of a package under a folder, and with a final dot, its folders of modules."""
    relative = os.fsdecode(argument_bytes(os.path.join(*package.split("."))))  # Always UTF-8.
    place, prefix = os.path.join(folder, relative), f"{package}." * bool(package)
    for file in sorted(set(sources.names_in(place))):
        stem, extension = os.path.splitext(shown(file))
        if not is_name(stem):
            continue
        name = prefix + unicodedata.normalize("NFC", stem)
        if extension in (".per", ".PER"):
            yield name
        elif not extension and _holds_modules(os.path.join(place, file), sources):
            yield f"{name}."


def _holds_modules(folder: str, sources: SourceProvider) -> bool:
    return any(name.endswith((".per", ".PER")) for name in sources.names_in(folder))
