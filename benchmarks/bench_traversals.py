"""Adaptive traversals against `ast.NodeVisitor` and `ast.walk`, and the time to compile one.

Searching: the trees of 300 files of the running Python's library, a seeded sample, are parsed
beforehand and stay in memory. Each rival lists the nodes of some classes in every tree. `run` does
so with a wrapper. So many trees outgrow the processor's caches, and waiting for memory is then much
of our time; the figure for a tree that was just parsed is without that.
The floor is the time to read one attribute of each inner node, from a list made beforehand.
An inner node is one that the search has to look into, because it enters one of the node's children.

Compiling: `AsyncFunctionDef . Call` against the `ast` graph, from before the import of
`peripaton.adaptive`, in a new process. The peer is the second that is allowed. The compiler is
Peripaton code, so the very first use, with an empty cache, compiles the compiler as well.

Growth: a generated class graph in which every tenth class is abstract over the nine after it, each
with two fields, is compiled with no cache and with the collector set as the command sets it.
"""

from __future__ import annotations

import ast
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from types import SimpleNamespace

from benchmarks.harness import Figure, best_times, tenfold_times
from benchmarks.python_library import (
    SEARCHES,
    library_files,
    over_all,
    times_when_just_parsed,
    trees_of,
    with_node_visitor,
)
from peripaton.adaptive import ClassGraph, Traversal, compile_traversal
from peripaton.adaptive.compiler import Request, compile_request, host
from peripaton.garbage import collect_garbage_rarely

FEW, MANY = 100, 1_000

COMPILE = """
import ast, sys, time
start = time.process_time()
from peripaton.adaptive import ClassGraph, compile_traversal
compile_traversal(sys.argv[1], ClassGraph.of(ast.AST))
print(time.process_time() - start)
"""


def with_walk(classes: tuple[type[ast.AST], ...], tree: ast.AST) -> list[ast.AST]:
    return [node for node in ast.walk(tree) if isinstance(node, classes)]


def with_wrappers(traversal: Traversal, classes: tuple[type, ...], tree: ast.AST) -> list[ast.AST]:
    found: list[ast.AST] = []
    traversal.run(tree, SimpleNamespace(**{f"before_{c.__name__}": found.append for c in classes}))
    return found


def floor_of(traversal: Traversal, trees: list[ast.AST]) -> Callable[[], None]:
    entered: list[ast.AST] = []
    for tree in trees:
        traversal.run(tree, SimpleNamespace(before_AST=entered.append))
    known = set(entered)
    inner = [
        (node, node._fields[0])
        for node in entered
        if known.intersection(ast.iter_child_nodes(node))
    ]

    def read() -> None:
        for node, field in inner:
            getattr(node, field)

    return read


def searching() -> Iterator[Figure]:
    trees, graph = list(trees_of(library_files(300))), ClassGraph.of(ast.AST)
    for spec, classes in SEARCHES.items():
        static = compile_traversal(spec, graph)
        searches = {
            "ast.NodeVisitor": with_node_visitor(classes),
            "select": static.select,
            "run": partial(with_wrappers, static, classes),
            "dynamic select": compile_traversal(spec, graph, mode="dynamic").select,
        }
        for tree in trees[::10]:
            expected, *others = [search(tree) for search in searches.values()]
            assert all(found == expected for found in others)
            assert set(with_walk(classes, tree)) == set(expected)
        searches["ast.walk"] = partial(with_walk, classes)
        rivals = {name: over_all(search, trees) for name, search in searches.items()}
        times = best_times({**rivals, "floor": floor_of(static, trees)}, rounds=5)
        ours, visitor = times["select"], times["ast.NodeVisitor"]
        yield Figure(f"`{spec}`, select", "ast.NodeVisitor", ours, visitor)
        yield Figure(f"`{spec}`, select", "the floor", ours, times["floor"])
        yield Figure(f"`{spec}`, select", "ast.walk", ours, times["ast.walk"])
        for way in ("run", "dynamic select"):
            yield Figure(f"`{spec}`, {way}", "ast.NodeVisitor", times[way], visitor)
        ours, visitor = times_when_just_parsed(
            {name: searches[name] for name in ("select", "ast.NodeVisitor")}
        ).values()
        workload = f"`{spec}`, select, just parsed"
        yield Figure(workload, "ast.NodeVisitor", ours, visitor)


def seconds_to_compile(spec: str, cache: str) -> float:
    environment = {**os.environ, "PERIPATON_CACHE": cache}
    return float(subprocess.check_output([sys.executable, "-c", COMPILE, spec], env=environment))


def compiling() -> Iterator[Figure]:
    spec, rounds = "AsyncFunctionDef . Call", []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as cache:
            rounds.append([seconds_to_compile(text, cache) for text in (f"({spec})", spec, spec)])
    first, new, cached = map(min, zip(*rounds, strict=True))
    yield Figure("compiling, at first use of the compiler", "one second", first, 1, 1)
    yield Figure("compiling a new specification", "one second", new, 1, 1)
    yield Figure("compiling a cached specification", "one second", cached, 1, 1)


def generated_graph(count: int) -> ClassGraph:
    pick, lines = partial(random.Random(1).randrange, 0, count, 10), []
    for number in range(count):
        fields = f"<left> C{pick()} <right> List(C{pick()}) extends C{number - number % 10}"
        lines.append(f"C{number} = {fields}." if number % 10 else f"C{number} : .")
    return ClassGraph.parse("\n".join(lines))


def compile_afresh(request: Request) -> None:
    compile_request.cache_clear()
    module = host("adaptive.requests")
    module.emitPython(compile_request(request, module), request.common, (), ("select",))


def growth() -> Iterator[Figure]:
    collect_garbage_rarely()
    for mode in ("static", "dynamic"):
        graphs = map(generated_graph, (MANY, FEW))
        requests = [compile_traversal("C1 . C12", graph, mode=mode)._request for graph in graphs]
        many, few = tenfold_times(*[partial(compile_afresh, request) for request in requests])
        yield Figure(f"compiling for {MANY:,} classes, {mode}", f"{FEW} classes", many, few, 12)


def figures() -> Iterator[Figure]:
    yield from searching()
    yield from compiling()
    yield from growth()
