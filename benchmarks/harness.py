"""How every figure is measured.

A benchmark is a module `bench_NAME` with a generator `figures()`. It checks that the rivals
compute the same result, then yields a `Figure` for each comparison.
"""

from __future__ import annotations

import gc
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module


@dataclass(frozen=True)
class Figure:
    """Our cost as a multiple of a peer's, so lower is better."""

    workload: str
    peer: str
    ours: float
    theirs: float
    target: float | None = None
    """The ratio that we must not exceed."""
    goal: float | None = None
    """The ratio that we would like."""
    unit: str = "s"

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs


def best_times(
    rivals: Mapping[str, Callable[[], object]],
    rounds: int = 7,
    clock: Callable[[], float] = time.process_time,
) -> dict[str, float]:
    """Each rival's least time. They take turns, so that a slow spell hits them all alike."""
    best = dict.fromkeys(rivals, float("inf"))
    for _ in range(rounds):
        for name, rival in rivals.items():
            gc.collect()
            start = clock()
            rival()
            best[name] = min(best[name], clock() - start)
    return best


def tenfold_times(
    large: Callable[[], object], small: Callable[[], object], rounds: int = 3
) -> tuple[float, float]:
    """The times for an input and for a tenth of it.

    The tenth is timed over ten runs, since one short run gains more from a quiet moment.
    """

    def ten_small() -> None:
        for _ in range(10):
            small()

    times = best_times({"large": large, "small": ten_small}, rounds)
    return times["large"], times["small"] / 10


def measure(name: str) -> list[Figure]:
    return list(import_module(f"benchmarks.bench_{name}").figures())
