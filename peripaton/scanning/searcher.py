"""Takes one file from its bytes to its findings."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Mapping

from peripaton.adaptive import Traversal, TraversalError
from peripaton.scanning.findings import Code, Finding, Selection, findings_in
from peripaton.scanning.python_files import NOTEBOOK_SUFFIX, read_python
from peripaton.scanning.python_trees import parse_python
from visicalc.diagnostics import Error


class Searcher:
    """Finds what a traversal selects, in pre-order."""

    messages: Mapping[str, str] = {}

    def __init__(self, traversal: Traversal) -> None:
        self._traversal = traversal

    def search(self, path: str) -> tuple[list[Finding], list[Error]]:
        """A notebook's cell that does not parse is an error, and the other cells are searched."""
        findings: list[Finding] = []
        errors: list[Error] = []
        try:
            for code in _read(path):
                try:
                    findings += self._search_code(code)
                except TraversalError as error:
                    errors.append(Error(error.diagnostics[0]._replace(place=code.source.name)))
                except Error as error:
                    errors.append(error)
        except Error as error:
            errors.append(error)
        return findings, errors

    def _search_code(self, code: Code) -> list[Finding]:
        return findings_in(code, parse_python(code.source), self._select)

    def _select(self, tree: ast.AST) -> Selection:
        return {"": self._traversal.select(tree)}


def _read(path: str) -> Iterable[Code]:
    if not path.lower().endswith(NOTEBOOK_SUFFIX):
        return [Code(read_python(path))]
    from peripaton.scanning.notebooks import read_notebook

    return read_notebook(path)
