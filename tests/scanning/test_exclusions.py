"""Which files are searched: `--exclude`, .gitignore files and virtual environments."""

import os
import shutil
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from peripaton.scanning.exclusions import IgnoredFiles, included_files
from tests.support import cli, process


def searched(*arguments):
    status, output, _ = cli("traverse", "-l", "Module", *arguments)
    assert status == 0
    return [line.removeprefix("./") for line in output.splitlines()]


@pytest.mark.parametrize(
    "arguments, files",
    [
        ([".", "--exclude", "gen/"], ["a.py", "src/test_b.py"]),
        ([".", "--exclude", "test_*", "--exclude", "./gen"], ["a.py", "src/gen/c.py"]),
        ([".", "--exclude", "*.py", "--exclude", "!c.py"], ["src/gen/c.py"]),
        (["src", "--exclude", "src/gen/*.py"], ["src/test_b.py"]),
        (["src", "--exclude", "gen/*.py"], ["src/test_b.py"]),
        (["a.py", "gen/d.py", "src/test_b.py", "--exclude=gen", "--exclude=test_*"], ["a.py"]),
    ],
)
def test_exclude(write, arguments, files):
    write(dict.fromkeys(["a.py", "gen/d.py", "src/test_b.py", "src/gen/c.py"], ""))
    assert searched(*arguments) == files


def test_exclude_outside_the_current_folder(write, monkeypatch):
    write(dict.fromkeys(["gen/lib/a.py", "gen/lib/gen/b.py", "here/c.py"], ""))
    monkeypatch.chdir("here")
    assert searched("../gen/lib", "--exclude", "gen") == ["../gen/lib/a.py"]


def test_ignored_files_are_searched_unless_asked(write):
    files = ["a.py", "build/b.py", "conda/c.py", "env/d.py"]
    marks = {".gitignore": "build/\n", "conda/conda-meta/history": "", "env/pyvenv.cfg": ""}
    write(dict.fromkeys(files, "") | marks)
    assert searched(".") == files
    assert searched(".", "--skip-ignored") == ["a.py"]


def test_what_is_named_is_searched_though_ignored(write):
    write({".gitignore": "*\n", "a.py": "", "build/b.py": "", "build/c.py": ""})
    write({"build/.gitignore": "c.py"})
    assert searched("--skip-ignored", "a.py", "build") == ["a.py", "build/b.py"]


def test_ignore_files_above_count_up_to_the_repository(write, monkeypatch):
    write({".gitignore": "a.py", "repo/.gitignore": "/src/b.py", "repo/.git/info/exclude": "c.py"})
    write({f"repo/src/{name}.py": "" for name in ("a", "b", "c", "module/c")})
    write({"repo/src/module/.git": "gitdir: elsewhere"})
    monkeypatch.chdir("repo/src")
    assert searched("--skip-ignored", ".") == ["a.py", "module/c.py"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_ignore_files_as_people_save_them(write, encoding):
    write({".gitignore": "b.py\r\n# café\r\n!\r\n[z-a]\r\nold/ \r\n".encode(encoding)})
    write(dict.fromkeys(["a.py", "b.py", "old/c.py"], ""))
    assert searched("--skip-ignored", ".") == ["a.py"]


SEGMENTS = st.sampled_from(["a", "b", "*", "**", "a.py", "*.py", "?.py", "[b-z]*"])
PATTERNS = st.builds(
    lambda start, segments, end: start + "/".join(segments) + end,
    st.sampled_from(["", "", "/", "!", "!/"]),
    st.lists(SEGMENTS, min_size=1, max_size=3),
    st.sampled_from(["", "", "/"]),
)


@pytest.mark.skipif(not shutil.which("git"), reason="needs Git")
def test_ignoring_agrees_with_git(folder, write):
    folders = [parts for depth in range(4) for parts in product("ab", repeat=depth)]
    write({"/".join([*parts, name]): "" for parts in folders for name in ("a.py", "bb.py")})
    assert process("git", "init", "-q").status == 0

    @given(st.lists(PATTERNS, max_size=4), st.lists(PATTERNS, max_size=3))
    def agrees(outer, inner):
        write({".gitignore": "\n".join(outer), "a/.gitignore": "\n".join(inner)})
        by_git = process("git", "ls-files", "--others", "--exclude-per-directory=.gitignore")
        ours = included_files(".", (".py",), lambda _: [], IgnoredFiles(str(folder)), pytest.fail)
        expected = {file for file in by_git.stdout.split() if file.endswith(".py")}
        assert set(map(os.path.normpath, ours)) == expected

    agrees()


@pytest.mark.filterwarnings("error")
def test_a_pattern_that_looks_like_a_nested_set_gives_no_warning(write):
    write({".gitignore": "[[b].py", "a.py": "f()", "b.py": "f()"})
    assert cli("traverse", "-l", "--skip-ignored", "Call", ".") == (0, "./a.py\n", "")
