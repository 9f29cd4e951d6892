"""Rule sets against `ast.NodeVisitor`, and rewriting against `ast.NodeTransformer`.

The trees of 100 files of the running Python's library, a seeded sample, are parsed beforehand.

Rules: twenty assorted lint rules, with conditions, steps, `has` and `bypassing`, run in one pass.
The peer is a NodeVisitor with no methods, which is the least that a linter built on one can cost.
The matches are checked against a test for each rule that is written by hand. For ten times the
rules, each has nine variants: with other names, or else only inside functions of some name. A
second set has twenty rules that all test the name of a call, the commonest sort in real linters.
Compiling is timed with the compiler loaded and the rules not yet cached; the peer is the three
seconds allowed.

Rewriting: each rival wraps some calls in another call. The calls of `len` are chosen once by a
condition and once by the function; the last workload wraps every call. NodeTransformer changes its
input, where `rewrite` copies all that stands above a change, so it is given new trees in each
round. Their parsing is not timed.
"""

from __future__ import annotations

import ast
import gc
import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any
from uuid import uuid4

from benchmarks.harness import Figure, best_times
from benchmarks.python_library import library_files, over_all, trees_of
from benchmarks.workloads.lint_rules import RULES, select_by_hand
from peripaton.adaptive import ClassGraph, RuleSet, compile_rules, compile_traversal

FILES = 100
SECONDS_TO_COMPILE = 3

BY_NAME = {
    **{
        name: f'Call[func.id = "{name}"]'
        for name in ("eval", "exec", "print", "input", "id", "dir")
    },
    **{name: f'Call[func.id = "{name}" and not args]' for name in ("dict", "list", "super", "zip")},
    **{
        f"{module}.{name}": f'Call[func.attr = "{name}" and func.value.id = "{module}"]'
        for module in ("os", "subprocess")
        for name in ("system", "popen", "call", "run", "getoutput")
    },
}


def compiled(specifications: Mapping[str, str], graph: ClassGraph) -> tuple[RuleSet, float]:
    """The rules, and the time to compile them. A unique comment keeps them out of the cache."""
    unique = {name: f"{text} // {uuid4()}" for name, text in specifications.items()}
    start = time.process_time()
    return compile_rules(unique, graph), time.process_time() - start


def rule_sets(trees: list[ast.AST], graph: ClassGraph) -> Iterator[Figure]:
    specifications = {name: text for name, (text, _) in RULES.items()}
    variants = {
        f"{name}-{number}": f'FunctionDef[name = "name{number}"] . ({text})'
        if '= "' not in text
        else text.replace('= "', f'= "name{number}_')
        for number in range(1, 10)
        for name, text in specifications.items()
    }
    compiled({"loads the compiler": "Call"}, graph)
    twenty, twenty_seconds = compiled(specifications, graph)
    many, many_seconds = compiled(specifications | variants, graph)
    for tree in trees[::4]:
        expected = select_by_hand(tree)
        assert twenty.select(tree) == expected and expected.items() <= many.select(tree).items()
    searches = {
        "visitor": ast.NodeVisitor().visit,
        "select": twenty.select,
        "matches": lambda tree: list(twenty.matches(tree)),
        "many": many.select,
        "by name": compile_rules(BY_NAME, graph).select,
    }
    times = best_times({name: over_all(search, trees) for name, search in searches.items()}, 3)
    peer = "an empty ast.NodeVisitor"
    yield Figure("Twenty rules, `select`", peer, times["select"], times["visitor"], 0.3, 0.2)
    yield Figure("Twenty rules, `matches`", peer, times["matches"], times["visitor"], 0.3, 0.2)
    yield Figure(
        "Twenty rules on names, `select`", peer, times["by name"], times["visitor"], 0.3, 0.2
    )
    yield Figure("200 rules, `select`", "twenty rules", times["many"], times["select"], 10)
    yield Figure("Compiling twenty rules", "three seconds", twenty_seconds, SECONDS_TO_COMPILE, 1)
    yield Figure("Compiling 200 rules", "twenty rules", many_seconds, twenty_seconds, 15)


def traced(call: ast.AST) -> ast.AST:
    return ast.Call(ast.Name("trace", ast.Load()), [call], [])


def is_len(call: ast.Call) -> bool:
    return type(call.func) is ast.Name and call.func.id == "len"


REWRITES: dict[str, tuple[str, Callable[[Any], ast.AST], Callable[[ast.Call], bool]]] = {
    "calls of `len`, by a condition": ('Call[func.id = "len"]', traced, is_len),
    "calls of `len`, by the function": ("Call", lambda c: traced(c) if is_len(c) else c, is_len),
    "every call": ("Call", traced, lambda call: True),
}


class Tracer(ast.NodeTransformer):
    """Gives new nodes their positions, as `rewrite` does, but without a further pass."""

    def __init__(self, is_wanted: Callable[[ast.Call], bool]) -> None:
        self.is_wanted = is_wanted

    def visit_Call(self, call: ast.Call) -> ast.AST:
        self.generic_visit(call)
        if not self.is_wanted(call):
            return call
        new = ast.copy_location(traced(call), call)
        ast.copy_location(new.func, call)
        return new


def rewriting(graph: ClassGraph) -> Iterator[Figure]:
    for workload, (specification, function, is_wanted) in REWRITES.items():
        calls, tracer = compile_traversal(specification, graph), Tracer(is_wanted)
        ours, theirs = [], []
        for _ in range(3):
            trees = list(trees_of(library_files(FILES)))
            gc.freeze()  # Or a collection of all the trees would be charged to one rival.
            expected = [ast.dump(calls.rewrite(tree, function)) for tree in trees[::20]]
            start = time.process_time()
            for tree in trees:
                calls.rewrite(tree, function)
            middle = time.process_time()
            for tree in trees:
                tracer.visit(tree)
            ours.append(middle - start)
            theirs.append(time.process_time() - middle)
            assert [ast.dump(tree) for tree in trees[::20]] == expected
        yield Figure(f"Rewriting {workload}", "ast.NodeTransformer", min(ours), min(theirs), 0.25)


def figures() -> Iterator[Figure]:
    graph = ClassGraph.of(ast.AST)
    yield from rewriting(graph)
    trees = list(trees_of(library_files(FILES)))
    gc.freeze()
    yield from rule_sets(trees, graph)
