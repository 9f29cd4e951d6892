"""Takes one file from its bytes to its findings."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Mapping

from peripaton.adaptive import RuleSet, Traversal, TraversalError
from peripaton.scanning.findings import Code, Finding, Selection, findings_in
from peripaton.scanning.ignore_comments import not_ignored
from peripaton.scanning.prefilter import Prefilter
from peripaton.scanning.python_files import NOTEBOOK_SUFFIX, read_python
from peripaton.scanning.python_trees import parse_python
from visicalc.diagnostics import Error
from visicalc.source import Source


class Searcher:
    """Finds what a traversal selects, in pre-order."""

    messages: Mapping[str, str] = {}

    def __init__(self, traversal: Traversal[object]) -> None:
        self._traversal = traversal
        # A specification that names no identifier must report every file that does not parse.
        self._prefilter = Prefilter(
            [traversal.requirements],
            use_keywords=False,
            tests_module=traversal.tests_root("Module"),
        )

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
        text = self._prefilter.worth_parsing(code.source.text)
        if text is None:
            return []
        try:
            tree = parse_python(Source(text, code.source.name))
        except Error:
            if text == code.source.text:
                raise
            tree = parse_python(code.source)  # The cause may lie in a part that was left out.
        return findings_in(code, tree, self._select)

    def _select(self, tree: ast.AST) -> Selection:
        return {"": self._traversal.select(tree)}


class Linter(Searcher):
    """Finds what a set of rules selects and no comment silences, in the source's order."""

    def __init__(self, rules: RuleSet, messages: Mapping[str, str]) -> None:
        """Only the rules that have a message are reported."""
        self._rules, self.messages = rules, messages
        self._prefilter = Prefilter(
            [rules.requirements[name] for name in messages],
            use_keywords=True,
            tests_module=rules.tests_root("Module"),
        )

    def _search_code(self, code: Code) -> list[Finding]:
        findings = not_ignored(super()._search_code(code), code.source.text)
        # Of two that start together the outer comes first, and then the order of the rules counts.
        return sorted(findings, key=lambda f: (f.line, f.column, -f.end_line, -f.end_column))

    def _select(self, tree: ast.AST) -> Selection:
        selected = self._rules.select(tree)
        return {name: selected[name] for name in self.messages}


def _read(path: str) -> Iterable[Code]:
    if not path.lower().endswith(NOTEBOOK_SUFFIX):
        return [Code(read_python(path))]
    from peripaton.scanning.notebooks import read_notebook

    return read_notebook(path)
