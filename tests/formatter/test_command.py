"""The command `peripaton fmt`, and the care that it takes over the files that it rewrites."""

import codecs
import os
import re
from pathlib import Path

import pytest

from peripaton.cli import fmt
from peripaton.formatter import formatting
from tests.support import ROOT, cli

MANUAL = ROOT / "docs/guide/formatting.md"
UNTIDY = "Été:visitor{}// é\nnew Été[ ]"
TIDY = "Été : visitor {}  // é\nnew Été[]\n"


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, text=UNTIDY):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
    return path


@pytest.mark.parametrize("name", ["a.per", "a.vc", "a b é.PER", "script"])
def test_formats_in_place(name):
    path = saved(name)
    assert cli("fmt", name) == (0, "", "")
    assert path.read_text("utf-8") == TIDY
    assert os.listdir() == [name]


def test_prints_what_has_no_file():
    assert cli("fmt", "-", stdin=UNTIDY.encode("utf-16")) == (0, TIDY, "")
    assert cli("fmt", "-e", UNTIDY) == (0, TIDY, "")
    assert cli("fmt", "-e", "-1+unbound") == (0, "-1 + unbound\n", "")


def test_check_only_reports():
    untidy, tidy = saved("untidy.per"), saved("tidy.per", TIDY)
    assert cli("fmt", "--check", untidy, tidy) == (1, "would reformat untidy.per\n", "")
    assert cli("fmt", tidy, "--check") == (0, "", "")
    assert cli("fmt", "--check", "-", stdin=UNTIDY) == (1, "would reformat <stdin>\n", "")
    assert untidy.read_text("utf-8") == UNTIDY


def test_a_formatted_file_is_not_written():
    path = saved("a.per", TIDY)
    before = path.stat()
    cli("fmt", path)
    assert (path.stat().st_ino, path.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.per", "(f  a", "a.per:1:6: error: expected"),
        ("a.vc", "(f  1)", "a number is Peripaton, not VisiCalc"),
    ],
)
def test_a_bad_file_is_left_and_the_others_go_on(name, text, message):
    bad, good = saved(name, text), saved("b.per")
    status, _, stderr = cli("fmt", bad, "missing.per", good)
    assert status == 1
    assert message in stderr
    assert "missing.per: error: no such file" in stderr
    assert (bad.read_text("utf-8"), good.read_text("utf-8")) == (text, TIDY)


def test_a_file_in_another_language_is_left_and_the_others_go_on():
    other, good = saved("a.lam", "(f  a)"), saved("b.per")
    assert cli("fmt", other, good).status == 1
    assert (other.read_text("utf-8"), good.read_text("utf-8")) == ("(f  a)", TIDY)


def test_a_folder_stands_for_its_sources():
    for name in ("src/b.vc", "src/a/c.per", "src/notes.txt", "src/.venv/d.per"):
        saved(name)
    report = "would reformat src/a/c.per\nwould reformat src/b.vc\n"
    assert cli("fmt", "--check", "src") == (1, report, "")


def test_keeps_permissions_and_links():
    path, link = saved("real/a.per"), Path("link.per")
    path.chmod(0o751)
    link.symlink_to(path)
    assert cli("fmt", link) == (0, "", "")
    assert link.is_symlink()
    assert (path.read_text("utf-8"), path.stat().st_mode & 0o777) == (TIDY, 0o751)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
def test_keeps_encoding_and_line_endings(mark, encoding, ending):
    path = Path("a.per")
    path.write_bytes(mark + UNTIDY.replace("\n", ending).encode(encoding))
    assert cli("fmt", path) == (0, "", "")
    assert path.read_bytes() == mark + TIDY.replace("\n", ending).encode(encoding)
    assert cli("fmt", "--check", path) == (0, "", "")


def full_disk(*_):
    raise OSError(28, "No space left on device")


@pytest.mark.parametrize(
    ("owner", "name", "replacement", "message"),
    [
        (os, "replace", full_disk, "cannot write the file: no space left on device"),
        (os, "access", lambda *_: False, "it is read-only"),
        (fmt, "MAX_SOURCE_BYTES", len(UNTIDY), "would pass the size limit"),
        (formatting, "render", lambda _: TIDY.replace("// é", ""), "would change the program"),
        (formatting, "render", lambda _: TIDY + ".x", "would change the program"),
    ],
)
def test_a_failure_loses_nothing(owner, name, replacement, message, monkeypatch):
    path = saved("a.per")
    monkeypatch.setattr(owner, name, replacement)
    status, _, stderr = cli("fmt", path)
    assert status != 0
    assert message in stderr
    assert path.read_text("utf-8") == UNTIDY
    assert os.listdir() == ["a.per"]


def test_an_edit_made_meanwhile_is_not_overwritten(monkeypatch):
    path = saved("a.per")
    monkeypatch.setattr(formatting, "render", lambda _: saved(path, "edited") and TIDY)
    assert "changed while it was being formatted" in cli("fmt", path).stderr
    assert path.read_text("utf-8") == "edited"


def test_the_manual_shows_what_the_formatter_does():
    [example] = re.findall(r"```peripaton\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)
    assert cli("fmt", "-e", example) == (0, example, "")
