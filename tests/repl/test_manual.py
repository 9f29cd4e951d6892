"""Replays the ```repl transcripts of REPL.md, in order, as one session at a prompt.

In what a transcript shows as printed, `<...>` stands for any text.
"""

import io
import re
import shutil
import sys
from contextlib import redirect_stderr, redirect_stdout

from peripaton.repl.entries import CONTINUATION, LAMBDA_PROMPT, PROMPT
from peripaton.repl.loop import BANNER, run_repl
from tests.support import ROOT
from tests.test_docs import FENCE, run_console
from visicalc.limits import Limits

BLOCKS = FENCE.findall((ROOT / "REPL.md").read_text("utf-8"))


class Keyboard:
    """Standard input from a person, whose typing is echoed."""

    def __init__(self, lines):
        self.buffer = self
        self._lines = iter(lines)

    def isatty(self):
        return True

    def readline(self, _limit):
        line = next(self._lines, "")
        print(line, end="")
        return line.encode()


def test_the_tour(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    transcript = "".join(text for language, _, text in BLOCKS if language == "repl")
    lines = transcript.splitlines(keepends=True)
    prompts = (PROMPT, LAMBDA_PROMPT, CONTINUATION)
    typed = [line[len(PROMPT) :] for line in lines if line.startswith(prompts)]
    monkeypatch.setattr(sys, "stdin", Keyboard(typed))
    with redirect_stdout(screen := io.StringIO()), redirect_stderr(screen):
        assert run_repl(Limits()) == 0
    shown = screen.getvalue().removeprefix(BANNER + "\n").removesuffix(PROMPT + "\n")
    for expected, actual in zip(transcript.split(PROMPT), shown.split(PROMPT), strict=True):
        pattern = ".*".join(map(re.escape, expected.split("<...>")))
        assert re.fullmatch(pattern, actual, re.DOTALL), actual


def test_the_shell_examples(monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = [text for language, _, text in BLOCKS if language == "console"]
    assert examples
    for text in examples:
        run_console(text)
