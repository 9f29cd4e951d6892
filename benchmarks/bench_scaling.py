"""Ten times the input must cost at most twelve times the time and the memory.

Each command runs in this process, so that start-up flatters no ratio, and with no cache. The peer
is the same command on a tenth of the input; it is timed over ten runs, since a short run gains
more from a quiet moment. Memory is the peak that `tracemalloc` sees, in a run of its own. Each
figure is for the shape of input on which the command does worst.
"""

from __future__ import annotations

import gc
import os
import tempfile
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path

from benchmarks.harness import Figure, best_times
from peripaton.cli.main import collect_garbage_rarely, run_command

SMALL, TARGET = 600, 12

SHAPES: dict[str, Callable[[int], str]] = {
    "definitions.per": lambda n: "".join(f"def f{i} = fn x -> [x, {i}]\n" for i in range(n)),
    "nesting.per": lambda n: "let x = [" * n + "1" + "] in 0 end" * n,
    "else-ifs.per": lambda n: "fn x -> " + "if x = 1 then 2 else " * n + "3",
    "operands.per": lambda n: "1 + 2 * " * n + "3",
    "classes.vc": lambda n: (
        "".join(f"C{i} : visitor {{ x; (visitor -> (x acceptor)) }}\n" for i in range(n))
        + "new visitor[]"
    ),
    "nesting.vc": lambda n: "S : visitor { n; }" + "new S[" * n + "new visitor[]" + "]" * n,
    "abstractions.lam": lambda n: r"\x.x (" * n + "x" + ")" * n,
}

COMMANDS = {
    "Parsing and checking": ("check", ".per .vc .lam"),
    "Compiling and running": ("run", ".per .vc .lam"),
    "Formatting": ("fmt", ".per .vc"),
    "Translating to Python": ("translate --to python", ".per .vc .lam"),
    "Translating to Java": ("translate --to java", ".vc .lam"),
}


def execute(command: str, file: Path, text: str, times: int = 1) -> None:
    for _ in range(times):
        file.write_text(text)
        with open(os.devnull, "w") as nowhere, redirect_stdout(nowhere):
            assert run_command([*command.split(), str(file)]) == 0


def peak_mib(action: Callable[[], None]) -> float:
    gc.collect()
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def growth(title: str, command: str, file: Path) -> tuple[Figure, Figure]:
    small, large = (partial(execute, command, file, SHAPES[file.name](n * SMALL)) for n in (1, 10))
    times = best_times({"small": partial(small, 10), "large": large}, rounds=3)
    shape, peer = f"{file.suffix} {file.stem}", "a tenth of the input"
    return (
        Figure(f"{title}: time ({shape})", peer, times["large"], times["small"] / 10, TARGET),
        Figure(
            f"{title}: memory ({shape})", peer, peak_mib(large), peak_mib(small), TARGET, unit="MiB"
        ),
    )


def figures() -> Iterator[Figure]:
    collect_garbage_rarely()
    os.environ["PERIPATON_CACHE"] = os.devnull
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in SHAPES]
        for title, (command, suffixes) in COMMANDS.items():
            measured = [growth(title, command, file) for file in files if file.suffix in suffixes]
            for alike in zip(*measured, strict=True):
                yield max(alike, key=lambda figure: figure.ratio)
