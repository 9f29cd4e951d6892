"""Runs the benchmarks, each in a process of its own, and prints their figures."""

from __future__ import annotations

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.harness import measure
from benchmarks.page import row, update_page

NAMES = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)}")
    parser.add_argument(
        "--update", action="store_true", help="rewrite docs/internals/benchmarks.md"
    )
    options = parser.parse_args()
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"no benchmark is named {min(unknown)}")
    for name in options.names or NAMES:
        print(f"\n{name}", flush=True)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            figures = pool.submit(measure, name).result()
        print("\n".join(map(row, figures)) or "Its peer is not on this Python.", flush=True)
        if options.update and figures:
            update_page(name, figures)
    if options.update:
        # Not at the top: each benchmark's process imports this module, and should stay small.
        from benchmarks.chart import draw_chart

        draw_chart()


if __name__ == "__main__":
    main()
