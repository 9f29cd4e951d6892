"""Where the standard library is, and what is in it."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Callable

from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import did_you_mean, quoted
from visicalc.source import Source
from visicalc.source.files import read_source

_HERE = os.path.dirname(os.path.abspath(__file__))
_IN_WHEEL = os.path.join(_HERE, "stdlib")
LIBRARY = _IN_WHEEL if os.path.isdir(_IN_WHEEL) else os.path.join(os.path.dirname(_HERE), "stdlib")

_EVERYDAY = (
    "io",
    "lists",
    "options",
    "pairs",
    "text",
    "numbers",
    "maps",
    "sets",
    "cells",
    "errors",
)

PRIMITIVES_SOURCE = Source("", "<primitives>")
"""The source of the module `primitives`, which has no text."""


def module_file(folder: str, name: str, exists: Callable[[str], bool] = os.path.exists) -> str:
    """The file of a module. Its name may have decomposed accents, as on macOS, or end in .PER."""
    relative = os.path.join(*name.split("."))
    paths = (
        # Names are UTF-8 on disk even where the locale is ASCII.
        os.path.join(folder, os.fsdecode(spelling.encode("utf-8", "surrogateescape")) + extension)
        for spelling in (relative, unicodedata.normalize("NFD", relative))
        for extension in (".per", ".PER")
    )
    usual = next(paths)
    return usual if exists(usual) else next(filter(exists, paths), usual)


def library_name(path: str) -> str | None:
    """What messages call a file of the library, the same on every machine."""
    if not path.startswith(LIBRARY + os.sep):
        return None
    return "<stdlib>" + path.removeprefix(LIBRARY).replace(os.sep, "/")


def is_standard(source: Source) -> bool:
    return source is PRIMITIVES_SOURCE or library_name(source.path or "") is not None


def library_modules() -> list[str]:
    return sorted(
        os.path.relpath(os.path.join(folder, file), LIBRARY)[: -len(".per")].replace(os.sep, ".")
        for folder, _, files in os.walk(LIBRARY)
        for file in files
        if file.endswith(".per")
    )


def read_library_module(name: str) -> Source:
    path = module_file(LIBRARY, name)
    if not os.path.isfile(path):
        message = f"the standard library has no module {quoted(name)}"
        raise Error(Diagnostic(message, None, did_you_mean(name, library_modules())))
    return read_source(path, library_name(path))


def library_files_behind(name: str) -> list[str]:
    """The files of a library module and of all that it imports, directly or not.

    A cache needs this list before the parser is loaded. The library is formatted, so each import
    starts a line, and a search of the text finds it.
    """
    names, files = [name], []
    for each in names:
        if os.path.exists(path := module_file(LIBRARY, each)):  # `primitives` has no file.
            files.append(path)
            with open(path, encoding="utf-8") as file:
                imported = re.findall(r"^import ([\w.]+)", file.read(), re.MULTILINE)
            names += [new for new in dict.fromkeys(imported) if new not in names]
    return files


def module_offering(name: str) -> str | None:
    """A general-purpose module of the library that declares `name`, for a hint."""
    if name.startswith("_"):
        return None
    declaration = re.compile(rf"^(def {re.escape(name)} =|{re.escape(name)} :)", re.MULTILINE)
    present = [module for module in _EVERYDAY if os.path.isfile(module_file(LIBRARY, module))]
    return next((m for m in present if declaration.search(read_library_module(m).text)), None)
