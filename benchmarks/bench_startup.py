"""The whole command, from its start to its exit, beside a Python that only imports lark.

The unchanged program imports two modules of the library, and has run before. Each new one-liner
is a text that the cache has never seen. Python has its bytecode, as after `pip install`.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from benchmarks.harness import Figure, best_times

PEER = '`python -c "import lark"`'
PROGRAM = "import io import lists (print (sum [{}, 0]))"


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "PERIPATON_CACHE": folder}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        command = Path(sys.executable).with_name("peripaton")
        (file := Path(folder, "unchanged.per")).write_text(PROGRAM.format(7))
        numbers = count()

        def start(*words: object) -> bytes:
            return subprocess.check_output(list(map(str, words)), env=environment)

        def unchanged() -> None:
            assert int(start(command, "run", file)) == 7

        def new(template: str) -> None:
            number = next(numbers)
            assert int(start(command, "run", "-e", template.format(number))) == number

        rivals = {
            PEER: lambda: start(sys.executable, "-c", "import lark"),
            "An unchanged program": unchanged,
            "A new one-liner": lambda: new("{} * 1"),
            "A new one-liner with imports": lambda: new(PROGRAM),
        }
        times = best_times(rivals, rounds=30, clock=time.perf_counter)
    for workload in list(rivals)[1:]:
        target = 1 if rivals[workload] is unchanged else 2.5
        yield Figure(workload, PEER, times[workload], times[PEER], target)
