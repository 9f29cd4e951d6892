"""The whole `peripaton scan` command beside ast-grep, on the running Python's library.

Both search a copy of every file of the library that is valid Python in UTF-8, use all cores, and
print JSON. They must report the same places. The time is by the clock on the wall, from start to
exit, and the rule has been compiled before. For a call, ast-grep is given a pattern, which it
searches for faster than the equivalent rule.

`scan` parses only the definitions that have the keywords and identifiers which a rule requires,
so its time depends on how common those are. The last rule has no target: it requires no word, so
everything is parsed, as is usual for a large set of rules.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Figure, best_times
from benchmarks.python_library import library_files, trees_of

RAISE_IN_HANDLER = """
id: raise-in-handler
language: python
rule: {kind: raise_statement, inside: {kind: except_clause, stopBy: end}}
"""
SET_COMPREHENSION = "{id: set-comprehension, language: python, rule: {kind: set_comprehension}}"

WORKLOADS = [
    ("ExceptHandler . Raise", ["scan", "--inline-rules", RAISE_IN_HANDLER], 1.1),
    ('Call[func.id = "print"]', ["run", "--lang", "python", "--pattern", "print($$$)"], 0.5),
    ("SetComp", ["scan", "--inline-rules", SET_COMPREHENSION], None),
]
"""Our specification, ast-grep's arguments for the same matches, and the target."""


def copy_library(folder: Path) -> None:
    for number, file in enumerate(library_files()):
        data = file.read_bytes()
        is_utf8 = data.decode("utf-8", "replace").encode() == data
        if is_utf8 and next(trees_of([file]), None):
            (folder / f"{number}_{file.name}").write_bytes(data)


def figures() -> Iterator[Figure]:
    scripts = str(Path(sys.executable).parent)
    ast_grep, peripaton = shutil.which("ast-grep", path=scripts), Path(scripts, "peripaton")
    if ast_grep is None:
        return
    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "PERIPATON_CACHE": str(Path(folder, "cache"))}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        Path(folder, "library").mkdir()
        copy_library(Path(folder, "library"))
        outputs = {}

        def run(name: str, *command: object) -> None:
            words = list(map(str, command))
            done = subprocess.run(words, cwd=folder, env=environment, stdout=subprocess.PIPE)
            outputs[name] = done.stdout

        for specification, arguments, target in WORKLOADS:
            rule = f"[tool.peripaton.scan.rules.rule]\nfind = '{specification}'\nmessage = 'found'"
            Path(folder, "pyproject.toml").write_text(rule, "utf-8")
            run("compile", peripaton, "scan", os.devnull)
            rivals = {
                "ours": partial(run, "ours", peripaton, "scan", "--format", "json", "library"),
                "theirs": partial(run, "theirs", ast_grep, *arguments, "--json=stream", "library"),
            }
            times = best_times(rivals, rounds=3, clock=time.perf_counter)
            assert our_places(outputs["ours"]) == their_places(outputs["theirs"]) != []
            yield Figure(f"`{specification}`", "ast-grep", times["ours"], times["theirs"], target)


def our_places(output: bytes) -> list[tuple[str, int]]:
    return sorted((each["file"], each["line"]) for each in map(json.loads, output.splitlines()))


def their_places(output: bytes) -> list[tuple[str, int]]:
    records = map(json.loads, output.splitlines())
    return sorted((each["file"], each["range"]["start"]["line"] + 1) for each in records)
