"""Disposable results, kept in the user's own cache folder.

An entry is a file named by the digest of everything its content depends on, so it is never
stale. It starts with a checksum, so a damaged one reads as missing. It is written under another
name and then renamed, so racing runs see a whole entry or none. Where the folder cannot be
written, we do without.
"""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from hashlib import blake2b

_DIGEST_BYTES = 16
_MOST_ENTRIES = 2000


def cache_folder() -> str:
    if chosen := os.environ.get("PERIPATON_CACHE"):
        return chosen
    home = os.path.expanduser("~")
    usual = {
        "win32": os.environ.get("LOCALAPPDATA", home),
        "darwin": os.path.join(home, "Library", "Caches"),
    }.get(sys.platform, os.path.join(home, ".cache"))
    return os.path.join(os.environ.get("XDG_CACHE_HOME") or usual, "peripaton")


def cache_key(*parts: str) -> str:
    """A key for content that depends on `parts` and on the running Python."""
    digest = blake2b(digest_size=_DIGEST_BYTES)
    for part in (sys.version, *parts):
        digest.update(f"{len(part)}:{part}".encode("utf-8", "surrogatepass"))
    return digest.hexdigest()


def file_stamp(path: str) -> str:
    """A part of a key that changes whenever the file does, without reading the file."""
    status = os.stat(path)
    return f"{path} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def load_cached(key: str) -> bytes | None:
    try:
        with open(_entry_path(key), "rb") as file:
            checksum, content = file.read(_DIGEST_BYTES), file.read()
    except OSError:
        return None
    return content if checksum == _checksum(key, content) else None


def store_cached(key: str, content: bytes) -> None:
    path = _entry_path(key)
    unfinished = f"{path}.{os.urandom(6).hex()}.entry"
    try:
        os.makedirs(cache_folder(), mode=0o700, exist_ok=True)
        with open(unfinished, "wb") as file:
            file.write(_checksum(key, content) + content)
        os.replace(unfinished, path)
        _prune()
    except OSError:
        with suppress(OSError):
            os.remove(unfinished)


def _entry_path(key: str) -> str:
    return os.path.join(cache_folder(), f"{key}.entry")


def _checksum(key: str, content: bytes) -> bytes:
    return blake2b(key.encode() + content, digest_size=_DIGEST_BYTES).digest()


def _prune() -> None:
    """Drops the older half of a full cache. Files that are not entries are not ours."""
    entries = [entry for entry in os.scandir(cache_folder()) if entry.name.endswith(".entry")]
    if len(entries) > _MOST_ENTRIES:
        entries.sort(key=lambda entry: entry.stat().st_mtime)
        for entry in entries[: _MOST_ENTRIES // 2]:
            os.remove(entry.path)
