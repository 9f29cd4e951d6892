"""On CPython's own library, the same nodes in the same order as an `ast.NodeVisitor` finds.

A seeded sample of the files by default, and all of them if PERIPATON_WHOLE_LIBRARY is set.
"""

import ast
import os
from types import SimpleNamespace

from benchmarks.python_library import SEARCHES, library_files, trees_of, with_node_visitor
from peripaton.adaptive import ClassGraph, compile_traversal


class OwnReturns(ast.NodeVisitor):
    """Every node, and the `return`s that belong to a plain function with no class round it."""

    def __init__(self):
        self.all, self.returns, self.scopes = [], [], []

    def generic_visit(self, node):
        self.all.append(node)
        if isinstance(node, ast.Return) and self.scopes[-1:] == [ast.FunctionDef]:
            self.returns += [] if ast.ClassDef in self.scopes else [node]
        is_scope = isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef)
        self.scopes += [type(node)] * is_scope
        super().generic_visit(node)
        if is_scope:
            self.scopes.pop()


def test_python_library():
    graph = ClassGraph.of(ast.AST)
    rivals = [
        (with_node_visitor(classes), [compile_traversal(spec, graph, mode=mode) for mode in modes])
        for spec, classes in SEARCHES.items()
        for modes in [("static", "dynamic")]
    ]
    everything = compile_traversal("*", graph)
    spec = "FunctionDef . (Return bypassing FunctionDef, AsyncFunctionDef) & !(ClassDef . *)"
    returns = compile_traversal(spec, graph)
    files = library_files(None if os.environ.get("PERIPATON_WHOLE_LIBRARY") else 15)
    compared = 0
    for tree in trees_of(files):
        for visitor, traversals in rivals:
            assert [traversal.select(tree) for traversal in traversals] == [visitor(tree)] * 2
        (expected := OwnReturns()).visit(tree)
        everything.run(tree, SimpleNamespace(before_AST=(entered := []).append))
        assert everything.select(tree) == entered == expected.all
        assert returns.select(tree) == expected.returns
        compared += 1
    print(f"compared {compared} of {len(files)} files")
    assert compared > 0.9 * len(files)
