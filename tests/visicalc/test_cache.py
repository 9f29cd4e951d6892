"""Whatever happens to the cache, a run gives the right result."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import COMMAND, cli, process
from visicalc.support import cache
from visicalc.support.cache import cache_folder, cache_key, load_cached, store_cached

RUN = ["run", "--from", "visicalc", "-e", "A : visitor {} (new A[] new A[])"]
RESULT = (0, "new A[]\n", "")

DAMAGE = {
    "emptied": lambda data: b"",
    "cut short": lambda data: data[:-1],
    "lengthened": lambda data: data + b"\0",
    "one bit": lambda data: data[:-1] + bytes([data[-1] ^ 1]),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PERIPATON_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_what_is_stored_is_loaded_from_a_private_folder(folder):
    assert load_cached("key") is None
    store_cached("key", b"content")
    assert load_cached("key") == b"content"
    assert folder.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("mode", [0o770, 0o707, 0o1777], ids=oct)
def test_a_folder_that_others_can_write_is_neither_read_nor_written(folder, mode):
    store_cached("key", b"content")
    folder.chmod(mode)
    assert load_cached("key") is None
    assert cli(*RUN) == RESULT
    assert os.listdir(folder) == ["key.entry"]


def test_a_folder_of_another_user_is_neither_read_nor_written(folder, monkeypatch):
    store_cached("key", b"content")
    monkeypatch.setattr(os, "geteuid", lambda: folder.stat().st_uid + 1)
    assert load_cached("key") is None
    store_cached("other", b"content")
    assert os.listdir(folder) == ["key.entry"]


def give_away(entry):
    if os.geteuid() != 0:
        pytest.skip("only root can give a file to another user")
    os.chown(entry, 1, -1)


UNTRUSTED = {
    "group may write": lambda entry: entry.chmod(0o620),
    "all may write": lambda entry: entry.chmod(0o602),
    "another owner": give_away,
    "a link": lambda entry: entry.symlink_to(entry.rename(entry.with_name("elsewhere"))),
    "a pipe": lambda entry: entry.unlink() or os.mkfifo(entry, 0o600),
}


@pytest.mark.parametrize("change", UNTRUSTED.values(), ids=UNTRUSTED)
def test_an_entry_that_is_not_the_users_alone_is_missing_and_is_made_again(folder, change):
    store_cached("key", b"content")
    change(folder / "key.entry")
    assert load_cached("key") is None
    store_cached("key", b"content")
    assert load_cached("key") == b"content"


def test_the_cache_works_under_any_umask_and_through_a_link(folder, tmp_path):
    (tmp_path / "real").mkdir(mode=0o700)
    folder.symlink_to(tmp_path / "real")
    usual = os.umask(0)
    try:
        store_cached("key", b"content")
    finally:
        os.umask(usual)
    assert load_cached("key") == b"content"


def test_relative_folders_in_the_environment_are_ignored(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PERIPATON_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", "relative")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    assert cache_folder().startswith(str(tmp_path / "home"))
    monkeypatch.setenv("HOME", "relative")
    store_cached("key", b"content")
    assert load_cached("key") is None
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize(("profile", "loaded"), [("", b"content"), ("cach", None)])
def test_on_windows_only_a_folder_in_the_profile_is_used(tmp_path, monkeypatch, profile, loaded):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / profile))
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.delattr(os, "geteuid")
        store_cached("key", b"content")
        assert load_cached("key") == loaded


def test_a_key_tells_where_its_parts_divide():
    parts = [("ab", "c"), ("a", "bc"), ("abc",), ("abc", ""), ("\ud800",)]
    assert len({cache_key(*each) for each in parts}) == len(parts)


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_entry_is_missing_and_is_made_again(folder, damage):
    store_cached("key", b"content")
    assert cli(*RUN) == RESULT
    for entry in folder.iterdir():
        entry.write_bytes(damage(entry.read_bytes()))
    assert load_cached("key") is None
    assert cli(*RUN) == RESULT
    store_cached("key", b"content")
    assert load_cached("key") == b"content"


def test_an_entry_under_another_name_is_missing(folder):
    store_cached("one", b"content")
    (folder / "one.entry").rename(folder / "two.entry")
    assert load_cached("two") is None


def test_we_do_without_a_folder_that_cannot_be_made(folder):
    folder.write_text("a file is in the way")
    assert cli(*RUN) == RESULT
    assert folder.read_text() == "a file is in the way"


def test_a_failed_write_leaves_nothing_behind(folder):
    folder.mkdir(mode=0o700)
    (folder / "key.entry").mkdir()
    store_cached("key", b"content")
    assert load_cached("key") is None
    assert os.listdir(folder) == ["key.entry"]


def test_racing_writers_never_show_half_an_entry(folder):
    contents = [bytes([n]) * 100_000 for n in range(4)]

    def race(content):
        seen = set()
        for _ in range(25):
            store_cached("key", content)
            seen.add(load_cached("key"))
        return seen

    with ThreadPoolExecutor(len(contents)) as pool:
        assert set().union(*pool.map(race, contents)) <= set(contents)
    assert os.listdir(folder) == ["key.entry"]


def test_racing_first_runs_all_succeed():
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda _: process(*COMMAND, *RUN), range(3))) == [RESULT] * 3


def test_a_full_cache_drops_its_oldest_entries_and_nothing_else(folder, monkeypatch):
    monkeypatch.setattr(cache, "_MOST_ENTRIES", 4)
    for age, key in enumerate("abcd"):
        store_cached(key, b"")
        os.utime(folder / f"{key}.entry", (age, age))
    (folder / "notes.txt").write_text("mine")
    store_cached("e", b"")
    assert sorted(os.listdir(folder)) == ["c.entry", "d.entry", "e.entry", "notes.txt"]


def test_an_edit_is_seen_though_size_and_time_stay(tmp_path):
    file = tmp_path / "a.vc"
    for name in "AB":
        file.write_text(f"{name} : visitor {{}} new {name}[]")
        os.utime(file, (0, 0))
        assert cli("run", file) == (0, f"new {name}[]\n", "")


def test_a_cached_program_still_honours_limits():
    assert cli(*RUN) == RESULT
    assert cli("run", "--max-steps", 0, *RUN[1:]).status == 3
    assert cli("run", "--strict", *RUN[1:]).status == 1
