"""The syntax trees of CPython's own library, and the usual ways to search them."""

from __future__ import annotations

import ast
import random
import sysconfig
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

SEARCHES: dict[str, tuple[type[ast.AST], ...]] = {
    "Import + ImportFrom": (ast.Import, ast.ImportFrom),
    "Call": (ast.Call,),
}

Search = Callable[[ast.AST], list[ast.AST]]


def library_files(sample: int | None = None) -> list[Path]:
    """All of them, or a sample that is the same on each run."""
    root = Path(sysconfig.get_path("stdlib"))
    files = sorted(
        file
        for entry in root.iterdir()
        if entry.name != "site-packages"
        for file in (entry.rglob("*.py") if entry.is_dir() else [entry])
        if file.suffix == ".py"
    )
    return files if sample is None else random.Random(1).sample(files, min(sample, len(files)))


def trees_of(files: Iterable[Path]) -> Iterator[ast.AST]:
    """The library's tests include a few files that are wrong on purpose."""
    for file in files:
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(file.read_bytes())
        except (SyntaxError, ValueError):
            continue
        yield tree


def with_node_visitor(classes: Sequence[type[ast.AST]]) -> Search:
    class Collector(ast.NodeVisitor):
        def __init__(self) -> None:
            self.found: list[ast.AST] = []

        def collect(self, node: ast.AST) -> None:
            self.found.append(node)
            self.generic_visit(node)

    for cls in classes:
        setattr(Collector, f"visit_{cls.__name__}", Collector.collect)

    def search(tree: ast.AST) -> list[ast.AST]:
        collector = Collector()
        collector.visit(tree)
        return collector.found

    return search


def times_when_just_parsed(searches: Mapping[str, Search], rounds: int = 3) -> dict[str, float]:
    """Each rival's time on 100 files, each parsed just before it is searched, as in a linter."""
    totals = dict.fromkeys(searches, 0.0)
    for file in library_files(100):
        for name, search in searches.items():
            times = []
            for tree in trees_of([file] * rounds):
                start = time.process_time()
                search(tree)
                times.append(time.process_time() - start)
            totals[name] += min(times, default=0)
    return totals


def over_all(search: Search, trees: Sequence[ast.AST]) -> Callable[[], None]:
    def run() -> None:
        for tree in trees:
            search(tree)

    return run
