"""Compiled Peripaton beside four ways of writing the same visitors in Python.

The programs are in workloads/. Data is built beforehand, and Peripaton is called through its
Python API. The tree has some 20,000 nodes of five classes. Each round evaluates it ten times in one
call, since the call from Python would add 5% to a single evaluation. The fold runs 50 times over
400 numbers, a list short enough for the peers to recurse down, as the Peripaton program does. The
map counts 4,000 random keys.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import peripaton
from benchmarks.harness import Figure, best_times
from benchmarks.workloads import data, with_match, with_ovld, with_singledispatch, with_visitors

FOLDS, EVALUATIONS = 50, 10
HAND_WRITTEN, OVLD = "accept/visit pair", "ovld"
PEERS = {
    HAND_WRITTEN: with_visitors,
    "`match`": with_match,
    "`singledispatch`": with_singledispatch,
    OVLD: with_ovld,
}


def twin_trees(module: peripaton.Module, depth: int, chance: random.Random) -> tuple[Any, Any]:
    """One tree in our classes and in the peers'. Built in step, they lie alike in memory."""
    if depth == 0:
        value = chance.randint(0, 2)
        return module.Lit(value), data.Lit(value)
    name = chance.choice(["Add", "Add", "Sub", "Mul", "Neg"])
    parts = [twin_trees(module, depth - 1, chance) for _ in range(1 if name == "Neg" else 2)]
    ours, theirs = zip(*parts, strict=True)
    return module[name](*ours), getattr(data, name)(*theirs)


def linked(items: list[int]) -> Any:
    rest: Any = data.Nil()
    for item in reversed(items):
        rest = data.Cons(item, rest)
    return rest


def often(count: int, action: Callable[[], int]) -> int:
    return sum(action() for _ in range(count))


def figures() -> Iterator[Figure]:
    module = peripaton.load(Path(__file__).parent / "workloads" / "workloads.per")
    as_list = peripaton.evaluate("fn list -> list")
    our_tree, their_tree = twin_trees(module, 15, random.Random(1))
    numbers = random.Random(2).choices(range(2000), k=400)
    keys = random.Random(3).choices(range(2000), k=4000)
    evaluate = module.Evaluate()
    assert evaluate(module.Rewrite()(our_tree)) == evaluate(our_tree)
    workloads: list[tuple[str, Callable[[], Any], str, Any]] = [
        (
            "Tree evaluator",
            partial(module.evaluateOften, our_tree, EVALUATIONS),
            "evaluate",
            their_tree,
        ),
        ("Tree rewriter", partial(module.Rewrite(), our_tree), "rewrite", their_tree),
        (
            "List fold with extras",
            partial(module.weighOften, as_list(numbers), FOLDS),
            "weigh",
            linked(numbers),
        ),
        ("Search-tree map", partial(module.tally, as_list(keys)), "tally", linked(keys)),
    ]
    for title, ours, function, argument in workloads:
        rivals = {name: partial(getattr(peer, function), argument) for name, peer in PEERS.items()}
        if count := {"weigh": FOLDS, "evaluate": EVALUATIONS}.get(function):
            rivals = {name: partial(often, count, rival) for name, rival in rivals.items()}
        results = [rival() for rival in rivals.values()]
        assert all(result == results[0] for result in results)
        assert function == "rewrite" or ours() == results[0]
        times = best_times({"ours": ours, **rivals}, rounds=20)
        for name in rivals:
            is_headline = (function, name) == ("evaluate", HAND_WRITTEN)
            target = 0.8 if is_headline else 1 if name == OVLD else None
            yield Figure(title, name, times["ours"], times[name], target)
    times = best_times(
        {"library": partial(module.tallyInLibrary, as_list(keys)), "plain": workloads[-1][1]}
    )
    yield Figure(
        "The `maps` module", "the search tree above", times["library"], times["plain"], 1.5
    )
