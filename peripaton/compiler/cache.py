"""Compiled code in the user's cache, under a key that covers the source and the compiler."""

from __future__ import annotations

import marshal
import os
from collections.abc import Iterator
from functools import cache
from typing import Any

import translators
import visicalc
from visicalc.source import Source
from visicalc.support.cache import cache_key, file_stamp, load_cached, store_cached


def compilation_key(source: Source, *settings: object) -> str:
    return cache_key(_compiler_version(), source.path or "", source.text, *map(repr, settings))


def load_compiled(key: str) -> Any:
    """What `store_compiled` was given, or None."""
    content = load_cached(key)
    return None if content is None else marshal.loads(content)


def store_compiled(key: str, plain_data: Any) -> None:
    store_cached(key, marshal.dumps(plain_data))


@cache
def _compiler_version() -> str:
    """Changes whenever a file of the compiler does, as a release number would not."""
    packages = (visicalc.__file__, translators.__file__, os.path.dirname(__file__))
    return cache_key(*sorted(s for file in packages for s in _stamps(os.path.dirname(file))))


def _stamps(folder: str) -> Iterator[str]:
    for entry in os.scandir(folder):
        if entry.name.endswith((".py", ".lark", ".lam")):
            yield file_stamp(entry.path)
        elif entry.is_dir() and entry.name not in ("__pycache__", "stdlib"):
            yield from _stamps(entry.path)
