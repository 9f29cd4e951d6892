"""Runs the examples in the README and docs/, page by page, in a scratch folder with examples/.

| Fence | What happens |
| --- | --- |
| ```LANGUAGE file=NAME | The block is saved as NAME for the blocks that follow. |
| ```peripaton, ```visicalc | It must check. With `// expect:` lines it runs, on both engines. |
| ```console | Each `$ ` line runs in a shell and prints what follows it; `...` is any text. |
| ```pycon | It is a doctest. The blocks of a page share their variables. |
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ENGINES, ROOT, cli

PAGES = [
    *sorted(set(ROOT.glob("*.md")) - {ROOT / "REPL.md"}),
    *sorted((ROOT / "docs").rglob("*.md")),
]
FENCE = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def run_program(language, text):
    expected = "".join(line + "\n" for line in re.findall(r"// expect: ?(.*)", text))
    assert cli("check", "--from", language, "-e", text) == (0, "", ""), text
    for engine in ENGINES if expected else []:
        assert cli("run", "--engine", engine, "--from", language, "-e", text) == (0, expected, "")


def run_console(text):
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    for entry in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, expected = re.split(r"(?<!\\)\n", entry, maxsplit=1)
        if re.search(r"\bjavac? ", command) and "--to java" not in command and not has_jdk():
            continue
        done = subprocess.run(
            command,
            shell=True,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=120,
        )
        pattern = ".*".join(map(re.escape, expected.strip().split("...")))
        assert re.fullmatch(pattern, done.stdout.strip(), re.DOTALL), f"{command}\n{done.stdout}"


def has_jdk():
    return shutil.which("javac") is not None


def run_doctest(text, variables, page):
    test = doctest.DocTestParser().get_doctest(text, variables, page.name, str(page), 0)
    report = []
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    failed, _ = runner.run(test, out=report.append, clear_globs=False)
    assert not failed, "".join(report)
    variables.update(test.globs)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    variables = {"__name__": "__main__"}
    for language, file, text in FENCE.findall(page.read_text("utf-8")):
        if file:
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_text(text, "utf-8")
        elif language in ("peripaton", "visicalc"):
            run_program(language, text)
        elif language == "console":
            run_console(text)
        elif language == "pycon":
            run_doctest(text, variables, page)


@pytest.mark.parametrize("page", [*PAGES, ROOT / "REPL.md"], ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    pages = [page.relative_to(ROOT).as_posix() for page in PAGES if page.name != "README.md"]
    assert [page for page in pages if f"]({page})" not in readme] == []
