"""A project's rules, compiled, and which of them hold for each file."""

from __future__ import annotations

import ast
import warnings
from collections.abc import Callable

from peripaton.adaptive import ClassGraph, RuleSet, SpecificationWarning, compile_rules
from peripaton.scanning.configuration import Configuration
from peripaton.scanning.searcher import Linter
from visicalc.diagnostics import Error


class Project:
    def __init__(self, configuration: Configuration, on_warning: Callable[[Error], object]) -> None:
        self.exclusions = configuration.exclusions
        self._rules = configuration.rules
        self._compiled = _compile(configuration, on_warning)
        self._linters: dict[tuple[str, ...], Linter] = {}

    def linter_for(self, file: str, named: str) -> Linter | None:
        """None if every rule excludes `file`, which was found under the path `named`."""
        messages = {
            rule.name: rule.message
            for rule in self._rules
            if not rule.exclusions.reaching(named).excludes(file, False)
        }
        names = tuple(messages)
        if names and names not in self._linters:
            self._linters[names] = Linter(self._compiled, messages)
        return self._linters.get(names)


def _compile(configuration: Configuration, on_warning: Callable[[Error], object]) -> RuleSet:
    specifications = {rule.name: rule.specification for rule in configuration.rules}
    graph = ClassGraph.of(ast.AST)
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            rules = compile_rules(specifications, graph)
    except Error as error:
        rule = getattr(error, "rule", None)
        raise Error(*[configuration.located(each, rule) for each in error.diagnostics]) from None
    for warning in [each.message for each in caught]:
        if isinstance(warning, SpecificationWarning):
            on_warning(Error(configuration.located(warning.diagnostic, warning.rule)))
    return rules
