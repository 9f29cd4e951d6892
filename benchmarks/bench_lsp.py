"""The language server, from an edit to fresh diagnostics, beside two start-ups of the command.

The server runs in a process of its own, and is spoken to over its real protocol. Each edit adds
a constant with an unused binding to a file of the library, and the clock stops when the warning
about that binding arrives. The server has seen the file before, as it has while one types.

The peer is `peripaton run -e N`, twice, each time on a number that the cache has never seen. Times
are by the wall clock, since the work is done in other processes.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path

from benchmarks.harness import Figure, best_times
from peripaton.stdlib_files import LIBRARY, library_files_behind, library_modules, module_file
from tests.lsp.client import Connection, Editor

PEER = "two start-ups of `peripaton run -e 1`"


def figures() -> Iterator[Figure]:
    def size(files: list[str]) -> int:
        return sum(map(os.path.getsize, files))

    largest = max(library_modules(), key=lambda name: size([module_file(LIBRARY, name)]))
    widest = max(library_modules(), key=lambda name: size(library_files_behind(name)))
    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "PERIPATON_CACHE": folder}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        command, numbers = Path(sys.executable).with_name("peripaton"), count(1)
        editor = Editor(Connection(env=environment), Path(LIBRARY))

        def start_twice() -> None:
            for number in (str(next(numbers)), str(next(numbers))):
                printed = subprocess.check_output([command, "run", "-e", number], env=environment)
                assert printed.decode().strip() == number

        def edit(module: str) -> None:
            path, unused = Path(module_file(LIBRARY, module)), f"x{next(numbers)}"
            name, lines = path.relative_to(LIBRARY).as_posix(), path.read_text("utf-8").split("\n")
            first = next(index for index, line in enumerate(lines) if line.startswith("def "))
            lines.insert(first, f"def probe = let {unused} = 1 in 2 end")
            problems = editor.type("\n".join(lines), name).problems(name)
            assert ("unused", unused) in [each[:2] for each in problems], problems

        for module, what, target in [
            (largest, "the library's largest file", 1),
            (widest, "the file that imports the most code", None),
        ]:
            rivals = {"edit": partial(edit, module), PEER: start_twice}
            times = best_times(rivals, rounds=15, clock=time.perf_counter)
            workload = f"Diagnostics after an edit to `{module}`, {what}"
            yield Figure(workload, PEER, times["edit"], times[PEER], target)
            for name in list(editor.texts):
                editor.close(name)
        editor.connection.stop()
