"""Adaptive traversals of Python objects: name the landmarks, and the compiler finds the way.

>>> import ast
>>> from peripaton.adaptive import ClassGraph, compile_traversal
>>> calls = compile_traversal("AsyncFunctionDef . Call", ClassGraph.of(ast.AST))
>>> [call.func.id for call in calls.select(ast.parse("f()\\nasync def g(): h()"))]
['h']

The compiler is Peripaton code, in the standard library's `adaptive`. This package reflects classes
for it, calls it, and loads what it emits.
"""

from peripaton.adaptive.binding import OpaqueFieldWarning
from peripaton.adaptive.errors import ClassGraphError, SpecificationError, TraversalError
from peripaton.adaptive.graph import ClassGraph
from peripaton.adaptive.traversal import Traversal, compile_traversal

__all__ = [
    "ClassGraph",
    "ClassGraphError",
    "OpaqueFieldWarning",
    "SpecificationError",
    "Traversal",
    "TraversalError",
    "compile_traversal",
]
