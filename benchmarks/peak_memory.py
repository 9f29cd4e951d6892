"""Prints the memory, in KiB, that a command needs for a file: `COMMAND... TINY_FILE FILE`.

The command first runs on a tiny file, so that all it imports is loaded. What that leaves free goes
back to the system, or else a small input would fit in it and seem to need nothing. This takes
Linux, glibc and `PYTHONMALLOC=malloc`. (`tracemalloc` takes quadratic time on deep recursion.)
"""

from __future__ import annotations

import ctypes
import gc
import os
import sys
from contextlib import redirect_stdout
from pathlib import Path

from peripaton.cli.main import run_command
from peripaton.garbage import collect_garbage_rarely


def run_quietly(words: list[str]) -> None:
    with open(os.devnull, "w") as nowhere, redirect_stdout(nowhere):
        assert run_command(words) == 0


def _kib(measure: str) -> int:
    return int(Path("/proc/self/status").read_text().partition(f"{measure}:")[2].split()[0])


def main() -> None:
    *command, tiny_file, file = sys.argv[1:]
    collect_garbage_rarely()
    run_quietly([*command, tiny_file])
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")  # Forgets the peak so far.
    before = _kib("VmRSS")
    run_quietly([*command, file])
    print(_kib("VmHWM") - before)


if __name__ == "__main__":
    main()
