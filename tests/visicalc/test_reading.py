"""Files become the same text however they were saved, or an error that names the cause."""

import codecs
import io

import pytest

from tests.support import cli
from visicalc.diagnostics import Error, LimitError
from visicalc.source.files import MAX_SOURCE_BYTES, read_source, read_stream

TEXT = "// naïve\nÉté : visitor { (visitor ↦ new 𝒜[]) }\n𝒜 : visitor {}\n(new Été[] new Été[])\n"
ENCODINGS = [
    (b"", "utf-8"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
]


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path / "a.vc"


def refusal(name):
    with pytest.raises(Error) as caught:
        read_source(name)
    return str(caught.value)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("mark", "encoding"), ENCODINGS)
def test_encodings_and_newlines(file, mark, encoding, newline):
    data = mark + TEXT.replace("\n", newline).encode(encoding)
    file.write_bytes(data)
    assert read_source(file).text == TEXT
    assert cli("run", "--from", "visicalc", "-", stdin=data) == (0, "new 𝒜[]\n", "")


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (
            "//\r\n// é\r\n".encode("cp1252"),
            "a.vc:2:4: error: the encoding is not UTF-8: byte 0xE9",
        ),
        (codecs.BOM_UTF8 + "λ".encode() + b"\xff", "a.vc:1:2: error: the encoding is not UTF-8"),
        ("new A[]".encode("utf-16")[:-1], "a.vc:1:7: error: the encoding is not UTF-16"),
        ("new A[]".encode("utf-16-le"), "UTF-16 without a byte-order mark"),
        ("new A[]".encode("utf-16-be"), "UTF-16 without a byte-order mark"),
        ("new A[]".encode("utf-32"), "the encoding is UTF-32"),
        (b"\x7fELF\x02\x01\x01" + bytes(100), "a.vc: error: this is binary data"),
        (bytes(range(256)), "binary data"),
    ],
)
def test_other_bytes_are_refused(file, data, expected):
    file.write_bytes(data)
    assert expected in refusal("a.vc")


def test_a_folder(file):
    file.mkdir()
    assert refusal("a.vc") == "a.vc: error: this is a folder, not a file"


def test_a_missing_file_suggests_its_neighbour(file):
    file.write_text("")
    assert refusal("aa.vc") == "aa.vc: error: no such file\n  hint: did you mean `a.vc`?"
    assert refusal("nowhere/a.vc") == "nowhere/a.vc: error: no such file"


def test_names_that_no_file_can_have(file):
    file.write_text("")
    assert "not a valid file name" in refusal("a\0.vc")
    assert "cannot read the file: not a directory" in refusal("a.vc/b.vc")


def test_the_size_limit_is_exact():
    assert len(read_stream(io.BytesIO(b" " * MAX_SOURCE_BYTES), "a.vc").text) == MAX_SOURCE_BYTES
    with pytest.raises(LimitError, match="size limit of 32 MiB"):
        read_stream(io.BytesIO(b" " * (MAX_SOURCE_BYTES + 1)), "a.vc")


def test_a_large_stream_is_not_read_to_its_end():
    stream = io.BytesIO(b" " * (MAX_SOURCE_BYTES + 1000))
    with pytest.raises(LimitError):
        read_stream(stream, "<stdin>")
    assert stream.read()


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_columns_count_characters(file, newline):
    file.write_bytes(f"\ufeff𝒜 : visitor {{}}{newline}(new 𝒜[]\tnew B[])".encode())
    assert cli("check", "a.vc").stderr.startswith("a.vc:2:14: error: unknown class `B`")


def test_names_are_compared_in_nfc(file):
    file.write_text("E\u0301 : visitor {} new \u00c9[]", "utf-8")
    assert cli("run", file) == (0, "new \u00c9[]\n", "")
