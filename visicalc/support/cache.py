"""Disposable results, kept in the user's own cache folder.

An entry is a file named by the digest of everything its content depends on, so it is never
stale. It starts with a checksum, so a damaged one reads as missing. It is written under another
name and then renamed, so racing runs see a whole entry or none.

Entries are unpickled and executed, so whoever can write one can run code as the user. A folder or
entry is used only if the user owns it and nobody else may write to it. Without such a folder,
nothing is cached.
"""

from __future__ import annotations

import os
import stat
import sys
from contextlib import closing, suppress

try:  # `hashlib` has the same function, but it also loads OpenSSL, which slows every start.
    from _blake2 import blake2b
except ImportError:
    from hashlib import blake2b

_DIGEST_BYTES = 16
_MOST_ENTRIES = 2000

_ENTRY_FLAGS = getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0)
"""Opening an entry neither follows a link nor waits for a pipe. Windows has neither flag."""


def cache_folder() -> str:
    if chosen := os.environ.get("PERIPATON_CACHE"):
        return chosen
    # The XDG Base Directory Specification says to ignore a relative path.
    if not os.path.isabs(base := os.environ.get("XDG_CACHE_HOME", "")):
        home = os.path.expanduser("~")
        base = {
            "win32": os.environ.get("LOCALAPPDATA") or home,
            "darwin": os.path.join(home, "Library", "Caches"),
        }.get(sys.platform, os.path.join(home, ".cache"))
    # A user with no home has no cache: "~" would name a folder inside the current one.
    return os.path.join(base, "peripaton") if os.path.isabs(base) else ""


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
        with closing(_PrivateFolder(cache_folder())) as folder:
            data = folder.read(f"{key}.entry")
    except OSError:
        return None
    checksum, content = data[:_DIGEST_BYTES], data[_DIGEST_BYTES:]
    return content if checksum == _checksum(key, content) else None


def store_cached(key: str, content: bytes) -> None:
    with suppress(OSError):
        os.makedirs(path := cache_folder(), mode=0o700, exist_ok=True)
        with closing(_PrivateFolder(path)) as folder:
            folder.write(f"{key}.entry", _checksum(key, content) + content)
            folder.prune()


def _checksum(key: str, content: bytes) -> bytes:
    return blake2b(key.encode() + content, digest_size=_DIGEST_BYTES).digest()


class _PrivateFolder:
    """A folder that only the user can write to. Anything that fails the check is an OSError.

    Files are reached through the descriptor that was checked, so renaming the folder, or one
    above it, cannot put another in its place. Windows has no such descriptors, and uses paths.
    """

    def __init__(self, path: str) -> None:
        self._descriptor: int | None = None
        self._path = ""
        if sys.platform == "win32":
            self._path = os.path.realpath(path)
            is_private = bool(path) and _is_in_windows_profile(self._path)
        else:
            self._descriptor = os.open(path, os.O_RDONLY | os.O_DIRECTORY)
            is_private = _is_private(os.fstat(self._descriptor))
        if not is_private:
            self.close()
            raise PermissionError(path)

    def close(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)

    def read(self, name: str) -> bytes:
        with open(self._at(name), "rb", opener=self._open) as file:
            status = os.fstat(file.fileno())
            if not (stat.S_ISREG(status.st_mode) and _is_private(status)):
                raise PermissionError(name)
            return file.read()

    def write(self, name: str, data: bytes) -> None:
        unfinished, here = self._at(f"{os.urandom(6).hex()}.{name}"), self._descriptor
        try:
            with open(unfinished, "xb", opener=self._open) as file:
                file.write(data)
            os.replace(unfinished, self._at(name), src_dir_fd=here, dst_dir_fd=here)
        except OSError:
            os.remove(unfinished, dir_fd=here)
            raise

    def prune(self) -> None:
        """Drops the older half of a full cache. Files that are not entries are left alone."""
        with os.scandir(self._path if self._descriptor is None else self._descriptor) as files:
            entries = [file for file in files if file.name.endswith(".entry")]
        if len(entries) > _MOST_ENTRIES:
            entries.sort(key=lambda entry: entry.stat(follow_symlinks=False).st_mtime)
            for entry in entries[: _MOST_ENTRIES // 2]:
                os.remove(self._at(entry.name), dir_fd=self._descriptor)

    def _at(self, name: str) -> str:
        return os.path.join(self._path, name)

    def _open(self, path: str, flags: int) -> int:
        return os.open(path, flags | _ENTRY_FLAGS, 0o600, dir_fd=self._descriptor)


def _is_private(status: os.stat_result) -> bool:
    if sys.platform == "win32":
        return True  # `stat` shows no owner there. A file inherits its folder's access list.
    if sys.platform == "emscripten":
        return True  # In a browser the files are the page's own, and there is no other user.
    return status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def _is_in_windows_profile(path: str) -> bool:
    """Windows keeps other users out of a profile. Elsewhere it often lets everyone write."""
    roots = (os.path.expanduser("~"), os.environ.get("LOCALAPPDATA", ""))
    inside = [os.path.join(os.path.realpath(root), "") for root in roots if os.path.isabs(root)]
    return os.path.normcase(path).startswith(tuple(map(os.path.normcase, inside)))
