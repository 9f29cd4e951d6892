"""Ten times the input must cost at most twelve times the time and the memory.

Each command runs in this process, so that start-up flatters no ratio, on a text new to the cache.
The peer is the same command on a tenth of the input. Memory is how far the resident size of a
new process rises; see peak_memory.py. Its inputs are larger, since the first half MiB or so fits in
pages that are resident already. Each figure is for the shape of input on which the command does
worst.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Figure, tenfold_times
from benchmarks.peak_memory import run_quietly
from peripaton.garbage import collect_garbage_rarely

SMALL, SMALL_FOR_MEMORY, TARGET = 1000, 5000, 12

SHAPES: dict[str, Callable[[int], str]] = {
    "definitions.per": lambda n: "".join(f"def f{i} = fn x -> [x, {i}]\n" for i in range(n)),
    "nesting.per": lambda n: "let x = [" * n + "1" + "] in 0 end" * n,
    "else-ifs.per": lambda n: "fn x -> " + "if x = 1 then 2 else " * n + "3",
    "operands.per": lambda n: "1 + 2 * " * n + "3",
    "tail-calls.per": lambda n: "".join(
        f"def f{i} = fn x -> (f{(i + 1) % n} x)\n" for i in range(n)
    ),
    "classes.vc": lambda n: (
        "".join(f"C{i} : visitor {{ x; (visitor -> (x acceptor)) }}\n" for i in range(n))
        + "new visitor[]"
    ),
    "nesting.vc": lambda n: "S : visitor { n; }" + "new S[" * n + "new visitor[]" + "]" * n,
    "abstractions.lam": lambda n: r"\x.x (" * n + "x" + ")" * n,
}

COMMANDS = {
    "Parsing and checking": ("check --no-warnings", ".per .vc .lam"),
    "Compiling and running": ("run", ".per .vc .lam"),
    "Formatting": ("fmt", ".per .vc"),
    "Translating to Python": ("translate --to python", ".per .vc .lam"),
    "Translating to Java": ("translate --to java", ".vc .lam"),
}


def write_anew(file: Path, text: str) -> None:
    file.write_text(f"{text}\n// {os.urandom(8).hex()}")


def execute(command: str, file: Path, text: str) -> None:
    write_anew(file, text)
    run_quietly([*command.split(), str(file)])


def peak_mib(command: str, file: Path, size: int) -> float:
    tiny_file = file.with_stem("tiny")
    write_anew(tiny_file, SHAPES[file.name](1))
    write_anew(file, SHAPES[file.name](size))
    words = [sys.executable, "-m", "benchmarks.peak_memory", *command.split(), tiny_file, file]
    return int(subprocess.check_output(words, env={**os.environ, "PYTHONMALLOC": "malloc"})) / 1024


def growth(title: str, command: str, file: Path) -> tuple[Figure, Figure]:
    small, large = (partial(execute, command, file, SHAPES[file.name](n * SMALL)) for n in (1, 10))
    long, short = tenfold_times(large, small)
    some, most = (peak_mib(command, file, n * SMALL_FOR_MEMORY) for n in (1, 10))
    shape, peer = f"{file.suffix} {file.stem}", "a tenth of the input"
    return (
        Figure(f"{title}: time ({shape})", peer, long, short, TARGET),
        Figure(f"{title}: memory ({shape})", peer, most, some, TARGET, unit="MiB"),
    )


def figures() -> Iterator[Figure]:
    collect_garbage_rarely()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PERIPATON_CACHE"] = folder
        files = [Path(folder, name) for name in SHAPES]
        for title, (command, suffixes) in COMMANDS.items():
            measured = [growth(title, command, file) for file in files if file.suffix in suffixes]
            for alike in zip(*measured, strict=True):
                yield max(alike, key=lambda figure: figure.ratio)
