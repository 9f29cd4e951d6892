"""Shares files among worker processes, and gives their results in the order of the files."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable, Generator, Sequence
from typing import Any, TypeVar

from visicalc.diagnostics import Diagnostic, Error

Result = TypeVar("Result")

_MOST_WORKERS_ON_WINDOWS = 61
"""`ProcessPoolExecutor` refuses more, since Windows can wait on only so many handles."""

_BYTES_WORTH_A_WORKER = 250_000 if sys.platform == "linux" else 1_000_000
"""Parsing this much takes about as long as starting a worker, which is quickest by forking."""

_BATCH_BYTES = 200_000
"""Each batch costs a round trip, but Ctrl-C must wait for the batches that have been handed out."""


def results_in_order(
    work: Callable[[int], Result], files: Sequence[str], jobs: int | None
) -> Generator[Result, None, None]:
    """`work(index)` for each of `files`. It must pickle, and is sent to each worker once.

    `jobs` is the number of processes: 0 is one for each core, and None is as many as pay.
    """
    sizes = [] if jobs == 1 or "-" in files else [_size(file) for file in files]
    workers = worker_count(jobs, sizes)
    pool = _start_pool(workers, work) if workers > 1 else None
    if pool is None:
        yield from map(work, range(len(files)))
        return
    from concurrent.futures import BrokenExecutor

    try:
        for results in pool.map(_work_on, _batches(sizes, workers)):
            yield from results
    except BrokenExecutor:
        hint = "it may have run out of memory; try a smaller -j"
        raise Error(Diagnostic("a worker process ended abruptly", None, hint)) from None
    except RuntimeError as error:
        # Ctrl-C inside `Condition.wait` can leave its lock released, which then fails to release.
        if isinstance(error.__context__, KeyboardInterrupt):
            raise KeyboardInterrupt from None
        raise
    finally:
        # After Ctrl-C or a closed pipe, only the batches in hand are finished.
        pool.shutdown(cancel_futures=True)


def worker_count(jobs: int | None, sizes: Sequence[int]) -> int:
    wanted = jobs or _cores()
    if jobs is None:
        wanted = min(wanted, sum(sizes) // _BYTES_WORTH_A_WORKER)
    if sys.platform == "win32":
        wanted = min(wanted, _MOST_WORKERS_ON_WINDOWS)
    return max(1, min(wanted, len(sizes)))


def _cores() -> int:
    """Those that this process may use, which in a container may be few of the machine's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _size(file: str) -> int:
    try:
        return os.path.getsize(file)
    except (OSError, ValueError):
        return 0  # Reading the file will say what is wrong.


def _batches(sizes: Sequence[int], workers: int) -> list[range]:
    """Runs of files. They shrink towards the end, so that the workers finish together."""
    batches = []
    start, batch_bytes, bytes_left = 0, 0, sum(sizes)
    for end, size in enumerate(sizes, 1):
        batch_bytes += size
        bytes_left -= size
        if batch_bytes >= min(_BATCH_BYTES, bytes_left // (4 * workers)):
            batches.append(range(start, end))
            start, batch_bytes = end, 0
    return batches


def _start_pool(workers: int, work: Callable[[int], object]) -> Any:
    """None on a system without the semaphores that a pool needs, as in some sandboxes."""
    from concurrent.futures import ProcessPoolExecutor

    sys.stdout.flush()  # A forked worker would write what is buffered a second time.
    try:
        return ProcessPoolExecutor(workers, initializer=_start_worker, initargs=(work,))
    except (NotImplementedError, OSError):
        return None


_work: Callable[[int], Any]


def _start_worker(work: Callable[[int], object]) -> None:
    global _work
    _work = work
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent reports Ctrl-C, once.


def _work_on(batch: range) -> list[Any]:
    return [_work(index) for index in batch]
