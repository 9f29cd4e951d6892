"""A caller may start the command with an output closed."""

import shlex

import pytest

from tests.support import COMMAND, process


@pytest.mark.parametrize(
    ("arguments", "status"), [("run -e 1 >&-", 0), ("--help >&-", 0), ("run -e x 2>&-", 1)]
)
def test_only_the_exit_status_is_left(arguments, status):
    assert process("sh", "-c", f"{shlex.join(COMMAND)} {arguments}") == (status, "", "")
