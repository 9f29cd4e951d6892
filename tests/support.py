"""What tests in every folder share."""

import contextlib
import io
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from peripaton.cli.main import run_command

ROOT = Path(__file__).parent.parent
ENGINES = ["compiled", "reference"]
COMMAND = [sys.executable, "-m", "peripaton"]


class Outcome(NamedTuple):
    status: int
    stdout: str
    stderr: str


def cli(*arguments, stdin=""):
    """Runs the `peripaton` command in this process, which is much quicker than a new one."""
    data = stdin if isinstance(stdin, bytes) else stdin.encode()
    stdout, stderr = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(data), encoding="utf-8")),
        contextlib.redirect_stdout(stdout),
        contextlib.redirect_stderr(stderr),
    ):
        status = run_command([str(argument) for argument in arguments])
    return Outcome(status, stdout.getvalue(), stderr.getvalue())


def process(*command, stdin="", **options):
    """Runs a command in a process of its own."""
    done = subprocess.run(
        [str(word) for word in command],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        timeout=240,
        **options,
    )
    return Outcome(done.returncode, done.stdout, done.stderr)


def run_standalone(text):
    """Runs a generated Python module as a script, in this process."""
    stdout, stderr, status = io.StringIO(), io.StringIO(), 0
    with (
        mock.patch.object(sys, "argv", ["standalone.py"]),
        contextlib.redirect_stdout(stdout),
        contextlib.redirect_stderr(stderr),
    ):
        try:
            exec(compile(text, "standalone.py", "exec"), {"__name__": "__main__"})
        except SystemExit as stop:
            status = stop.code
    return Outcome(status, stdout.getvalue(), stderr.getvalue())
