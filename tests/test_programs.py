"""Runs every program in tests/programs/ and examples/ that says what it prints.

A comment `expect: TEXT` stands for one line of output. `options: ...`, `arguments: ...` and
`input: LINE` say how to run it.
"""

import re
import shlex

import pytest

from tests.support import ROOT, cli, run_standalone


def directives(path, name):
    return re.findall(rf"(?://|--) {name}:(?: |$)(.*)", path.read_text("utf-8"), re.MULTILINE)


def words(path, name):
    return shlex.split(" ".join(directives(path, name)))


def expected_output(path):
    return "".join(line + "\n" for line in directives(path, "expect"))


PROGRAMS = sorted(
    path
    for folder in ("tests/programs", "examples")
    for path in (ROOT / folder).rglob("*")
    if path.suffix in (".vc", ".per", ".lam", ".fj") and directives(path, "expect")
)
SELF_CONTAINED = [
    path
    for path in PROGRAMS
    if path.suffix != ".fj" and not directives(path, "(?:options|arguments|input)")
]


def name_of(path):
    return str(path.relative_to(ROOT))


@pytest.mark.parametrize("path", PROGRAMS, ids=name_of)
def test_program(path, engine):
    stdin = "".join(line + "\n" for line in directives(path, "input"))
    command = ["run", "--engine", engine, *words(path, "options"), path, *words(path, "arguments")]
    assert cli(*command, stdin=stdin) == (0, expected_output(path), "")


@pytest.mark.parametrize("path", SELF_CONTAINED, ids=name_of)
def test_standalone_module(path):
    module = cli("translate", "--to", "python", path).stdout
    assert run_standalone(module) == (0, expected_output(path), "")


@pytest.mark.parametrize("path", [p for p in PROGRAMS if p.suffix == ".vc"], ids=name_of)
def test_visicalc_means_the_same_as_peripaton(path, engine):
    command = ["run", "--engine", engine, "--from", "peripaton", *words(path, "options"), path]
    assert cli(*command) == (0, expected_output(path), "")
