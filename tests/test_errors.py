"""Each source in tests/errors/ fails, with the report in the .txt file beside it.

`UPDATE_SNAPSHOTS=1 pytest tests/test_errors.py` rewrites the reports. Read the change.
"""

import os

import pytest

from tests.support import ROOT, cli
from tests.test_programs import name_of, words

SOURCES = sorted(
    path for path in (ROOT / "tests/errors").glob("*/*") if path.is_file() and path.suffix != ".txt"
)


@pytest.mark.parametrize("path", SOURCES, ids=name_of)
def test_error_report(path, engine, monkeypatch):
    monkeypatch.chdir(path.parent)
    status, stdout, stderr = cli("run", "--engine", engine, *words(path, "options"), path.name)
    report = f"{stdout}{stderr}[exit status {status}]\n"
    snapshot = path.with_suffix(".txt")
    if os.environ.get("UPDATE_SNAPSHOTS") and engine == "compiled":
        snapshot.write_text(report, "utf-8")
    assert status != 0
    assert report == snapshot.read_text("utf-8")
