"""Adaptive traversals of Python objects: name the landmarks, and the compiler finds the way.

>>> import ast
>>> from peripaton.adaptive import ClassGraph, compile_traversal
>>> calls = compile_traversal("AsyncFunctionDef . Call", ClassGraph.of(ast.AST))
>>> [call.func.id for call in calls.select(ast.parse("f()\\nasync def g(): h()"))]
['h']

The compiler is Peripaton code, in the standard library's `adaptive`. This package reflects classes
for it, calls it, loads what it emits, and has the run-time support that the emitted code imports.
"""

from peripaton.adaptive.binding import OpaqueFieldWarning
from peripaton.adaptive.errors import (
    ClassGraphError,
    SpecificationError,
    SpecificationWarning,
    TraversalError,
)
from peripaton.adaptive.graph import ClassGraph
from peripaton.adaptive.matching import Match
from peripaton.adaptive.removal import REMOVE
from peripaton.adaptive.requirements import Need
from peripaton.adaptive.rules import RuleSet, compile_rules
from peripaton.adaptive.traversal import Traversal, compile_traversal

__all__ = [
    "REMOVE",
    "ClassGraph",
    "ClassGraphError",
    "Match",
    "Need",
    "OpaqueFieldWarning",
    "RuleSet",
    "SpecificationError",
    "SpecificationWarning",
    "Traversal",
    "TraversalError",
    "compile_rules",
    "compile_traversal",
]
