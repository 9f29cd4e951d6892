"""What Windows does differently, tried through mocks of it."""

import ctypes
import errno
import io
import sys
from types import SimpleNamespace
from unittest import mock

import pytest

from peripaton.cli.main import run_command
from peripaton.console import wants_colour
from tests.support import cli
from visicalc.source.encoding import why_unreadable


def on_windows():
    return mock.patch.object(sys, "platform", "win32")


def windows_cli(*words):
    cli(*words)  # Imports what the command needs, which must not take this for Windows.
    with on_windows():
        return cli(*words)


@pytest.mark.parametrize(
    ("mode", "is_modern", "colour", "modes_set"),
    [(3, True, True, [7]), (7, True, True, []), (3, False, False, [7]), (None, True, False, [])],
    ids=["off", "on", "too old", "NUL"],
)
def test_colour_needs_virtual_terminal_processing(monkeypatch, mode, is_modern, colour, modes_set):
    asked = []

    def get_mode(handle, pointer):
        pointer._obj.value = mode or 0
        return handle.value == 42 and mode is not None

    kernel = SimpleNamespace(
        GetConsoleMode=get_mode, SetConsoleMode=lambda _, mode: asked.append(mode) or is_modern
    )
    monkeypatch.setattr(ctypes, "WinDLL", {"kernel32": kernel}.get, raising=False)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle={2: 42}.get))
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.delenv("TERM", raising=False)
    with on_windows():
        assert wants_colour(SimpleNamespace(isatty=lambda: True, fileno=lambda: 2)) == colour
    assert asked == modes_set


@pytest.fixture
def sources(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "x[1]" / "deep").mkdir(parents=True)
    for name in ("b.per", "a.per", "c.vc", "x[1]/d.per", "x[1]/deep/e.per"):
        (tmp_path / name).write_text("new  visitor[]")
    (tmp_path / "f.py").write_text("f()")


@pytest.mark.parametrize(
    ("pattern", "files"),
    [
        ("*.per", ["a.per", "b.per"]),
        ("?.vc", ["c.vc"]),
        ("x[1]/*.per", ["x[1]/d.per"]),
        ("x[1]/d.per", ["x[1]/d.per"]),
        ("**/e.per", ["x[1]/deep/e.per"]),
    ],
)
def test_wildcards_in_paths_are_expanded(sources, pattern, files):
    report = "".join(f"would reformat {file}\n" for file in files)
    assert windows_cli("fmt", "--check", pattern) == (1, report, "")


def test_a_command_that_takes_one_file_needs_one_match(sources):
    assert windows_cli("run", "a.*") == (0, "new visitor[]\n", "")
    status, _, stderr = windows_cli("run", "*.per")
    assert status == 2 and "`*.per` matches 2 files" in stderr


def test_what_is_not_a_path_is_not_expanded(sources):
    assert windows_cli("run", "-e", "import io args", "*.per").stdout == '["*.per"]\n'
    assert windows_cli("traverse", "*", "*.py") == cli("traverse", "*", "f.py")


def test_a_pattern_that_matches_nothing_is_an_error(sources):
    assert windows_cli("check", "*.lam").stderr.startswith("*.lam: error: ")
    refusal = OSError(errno.EINVAL, "Invalid argument", "*.lam")
    assert why_unreadable(refusal) == "no file matches this pattern"


def test_other_systems_leave_wildcards_to_the_shell(sources):
    assert cli("check", "*.per").stderr.startswith("*.per: error: no such file")


class ClosedPipe(io.StringIO):
    def __init__(self, file):
        super().__init__()
        self.fileno = file.fileno

    def write(self, _):
        raise OSError(errno.EINVAL, "Invalid argument")


@pytest.fixture
def closed_pipe(tmp_path):
    with open(tmp_path / "pipe", "w") as file:
        yield mock.patch.object(sys, "stdout", ClosedPipe(file))


@pytest.mark.parametrize("command", [["run"], ["run", "--engine", "reference"], ["step"], ["repl"]])
def test_a_closed_pipe_is_an_invalid_argument(closed_pipe, capsys, command):
    words = [*command, "-e", "import io (print 1)"]
    with closed_pipe:
        assert run_command(words) == 1
        assert "invalid argument" in capsys.readouterr().err
        with on_windows():
            assert run_command(words) == 0
    assert capsys.readouterr().err == ""


def test_a_standalone_module_ends_quietly_at_a_closed_pipe(closed_pipe, capsys):
    module = compile(
        cli("translate", "--from", "peripaton", "--to", "python", "-e", "1").stdout, "m.py", "exec"
    )
    with closed_pipe, on_windows():
        exec(module, {"__name__": "__main__"})
    assert capsys.readouterr().err == ""
