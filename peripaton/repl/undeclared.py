"""Recognises an entry whose only fault is a name that has not been entered yet."""

from __future__ import annotations

import unicodedata

from peripaton.frontend.modules import CheckedModule
from peripaton.frontend.symbols import SymbolKey, class_key, constant_key
from visicalc.diagnostics import Diagnostic, StaticError
from visicalc.source import Span

_KEYS = {"unknown-class": class_key, "unbound-name": constant_key}


class Undeclared(StaticError):
    """A module's only errors are uses of names that are not declared."""

    def __init__(self, module: CheckedModule) -> None:
        super().__init__(*module.diagnostics)
        self.needs = {needed_by(each) for each in module.diagnostics}
        methods = [cls.span for cls in module.syntax.classes]
        methods += [cls.span for cls in module.literals.values()]
        self.read_at_once = {
            needed_by(each)
            for each in module.diagnostics
            if each.code == "unbound-name" and not any(_holds(span, each) for span in methods)
        }
        """The constants among `needs` that are used outside any method."""


def lacks_only_names(module: CheckedModule) -> bool:
    return bool(module.diagnostics) and all(each.code in _KEYS for each in module.diagnostics)


def needed_by(diagnostic: Diagnostic) -> SymbolKey:
    assert isinstance(diagnostic.place, Span)
    name = unicodedata.normalize("NFC", diagnostic.place.text)
    return _KEYS[diagnostic.code or ""](name)


def _holds(span: Span, diagnostic: Diagnostic) -> bool:
    return isinstance(diagnostic.place, Span) and span.start <= diagnostic.place.start < span.end
