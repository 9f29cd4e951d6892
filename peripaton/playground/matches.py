"""What a traversal selects in Python source, as `peripaton traverse` finds it."""

from __future__ import annotations

import ast
import warnings
from functools import cache
from itertools import accumulate

from peripaton.adaptive import ClassGraph, compile_traversal
from peripaton.playground.places import EditorPlaces
from peripaton.playground.request import Json
from peripaton.scanning.findings import Code, findings_in
from peripaton.scanning.python_trees import parse_python
from translators.lambda_calculus.notation import Warn
from visicalc.diagnostics import Diagnostic


def matches_in(places: EditorPlaces, specification: str, warn: Warn) -> list[Json]:
    with warnings.catch_warnings(record=True, action="always") as caught:
        traversal = compile_traversal(specification, _python_graph())
    for warning in caught:
        plain = Diagnostic(str(warning.message), severity="warning")
        warn(getattr(warning.message, "diagnostic", plain))
    source = places.source
    found = findings_in(Code(source), parse_python(source), lambda t: {"": traversal.select(t)})
    line_starts = [0, *accumulate(len(line) + 1 for line in source.text.split("\n"))]

    def offset(line: int, column: int) -> int:
        return places.offset(line_starts[line - 1] + column - 1)

    return [
        {
            "place": f"{each.line}:{each.column}",
            "className": each.class_name,
            "range": [offset(each.line, each.column), offset(each.end_line, each.end_column)],
        }
        for each in found
    ]


@cache
def _python_graph() -> ClassGraph:
    return ClassGraph.of(ast.AST)
