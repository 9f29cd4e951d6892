import pytest

from peripaton.repl.actions import perform
from peripaton.repl.entries import Entry, numbered
from peripaton.repl.shell import Shell
from visicalc.diagnostics import Error
from visicalc.limits import Limits


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Shell(Limits(), interactive=False)


@pytest.fixture
def enter(shell, capsys):
    """Gives entries to one session, and returns what the last prints, errors included."""

    def enter(*texts):
        for text in texts:
            capsys.readouterr()
            try:
                perform(shell, Entry(numbered(text), "<repl>"))
            except Error as error:
                print(error)
        return "".join(capsys.readouterr()).rstrip("\n")

    return enter
