"""Refuses to rename a class or a field whose name the running program depends on.

A printed value shows its class's name, and whoever renames a class expects that to change. The
two cases here would change a result in silence.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from peripaton.analysis import Analysis
from peripaton.frontend.imports import nearest_first
from peripaton.frontend.modules import BUILT_IN, CheckedModule
from peripaton.frontend.syntax import Literal
from peripaton.ide.edits import Refused
from peripaton.ide.occurrences import NameIndex
from peripaton.ide.open_files import key_of
from peripaton.stdlib_files import is_standard
from visicalc.diagnostics.wording import quoted
from visicalc.source.names import Declaration
from visicalc.syntax import Invocation

_REFLECTION, _ORDER = "<stdlib>/reflection.per", "<stdlib>/order.per"


def refuse_if_observed(renamed: Declaration, new: str, programs: Sequence[CheckedModule]) -> None:
    home = key_of(renamed.span.source)
    for program in programs:
        modules = list(nearest_first(program))
        if any(key_of(module.source) == home for module in modules):
            _refuse_if_in_a_string(renamed.name, modules)
            if renamed.kind == "class":
                _refuse_if_reordered(renamed, new, modules)


def _refuse_if_in_a_string(name: str, modules: Sequence[CheckedModule]) -> None:
    """A program that can ask for a class's name or fields may compare them with a string."""
    own = [module for module in modules if not is_standard(module.source)]
    reflects = any(module.source.name == _REFLECTION for module in modules) or any(
        each.module.text == "primitives" for module in own for each in module.syntax.imports
    )
    word = re.compile(rf"(?<!\w){re.escape(name)}(?!\w)")
    for module in own if reflects else []:
        for expr in NameIndex(module).expressions:
            text = expr.value if isinstance(expr, Literal) else None
            if isinstance(text, str) and word.search(text):
                string = f"the string at {expr.span} has {quoted(name)} in it"
                raise Refused(f"the program uses reflection, and {string}")


def _refuse_if_reordered(renamed: Declaration, new: str, modules: Sequence[CheckedModule]) -> None:
    """The library's `compare`, and so `sort`, orders values of different classes by their names."""
    asked = [
        expr.acceptor
        for module in modules
        if module.source.name == _ORDER
        for expr in NameIndex(module).expressions
        if isinstance(expr, Invocation) and expr.visitor.span.text.endswith(".className")
    ]
    if not asked:
        return
    analysis = Analysis(modules[:1])
    compared = {cls for expr in asked for cls in analysis.classes_of(expr).classes}
    if all(cls.span != renamed.span for cls in compared):
        return
    for other in sorted(cls.name for cls in compared - set(BUILT_IN) if cls.span != renamed.span):
        if (other < renamed.name, other == renamed.name) != (other < new, other == new):
            pair = f"{quoted(renamed.name)} and {quoted(other)}"
            raise Refused(f"the program compares {pair}, whose order follows their names")
