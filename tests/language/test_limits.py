"""What a run says when it reaches a limit."""

import pytest

from tests.support import cli

RUNAWAY = "import primitives def f = fn n -> 1 + (f n) let _ = {} in (f 0) end"


@pytest.mark.parametrize("limit", ["--max-depth", "--max-steps"])
def test_an_interpreter_can_blame_its_input(engine, limit):
    def report(first):
        status, _, stderr = cli("run", "--engine", engine, limit, 9, "-e", RUNAWAY.format(first))
        assert status == 3
        return stderr

    blame = r'(blameInput "in.txt" <"one\r\ntwo", 6>)'
    assert report(blame).startswith("in.txt:2:2: error: reached the")
    assert "called from" not in report(blame)
    assert report("0").startswith("<inline>:1:39:")
    assert report(f'[{blame}, (blameInput "" <"", -1>)]').startswith("<inline>:1:39:")
