"""Adaptive traversals against `walk_of_types` of fast-walk, which is written in Rust.

The trees and the searches are those of the benchmark `traversals`. fast-walk needs Python 3.13;
where it is not installed there are no figures.
"""

from __future__ import annotations

import ast
from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Figure, best_times
from benchmarks.python_library import (
    SEARCHES,
    library_files,
    over_all,
    times_when_just_parsed,
    trees_of,
)
from peripaton.adaptive import ClassGraph, compile_traversal


def figures() -> Iterator[Figure]:
    try:
        from fast_walk import walk_of_types
    except ImportError:
        return
    trees, graph = list(trees_of(library_files(300))), ClassGraph.of(ast.AST)
    for spec, classes in SEARCHES.items():
        ours, theirs = compile_traversal(spec, graph).select, partial(walk_of_types, kinds=classes)
        assert all(ours(tree) == theirs(tree) for tree in trees)
        times = best_times({"ours": over_all(ours, trees), "theirs": over_all(theirs, trees)}, 15)
        yield Figure(f"`{spec}`, select", "fast-walk", times["ours"], times["theirs"], goal=1)
        fresh = times_when_just_parsed({"ours": ours, "theirs": theirs})
        workload = f"`{spec}`, select, just parsed"
        yield Figure(workload, "fast-walk", fresh["ours"], fresh["theirs"], goal=1)
