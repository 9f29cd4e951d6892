"""What may be typed at a cursor, judged from where it stands in the mended tree."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from peripaton.analysis import Analysis
from peripaton.frontend.imports import nearest_first
from peripaton.frontend.modules import BUILT_IN, CONS, SEALED, CheckedModule, Class
from peripaton.frontend.parser import PARSER
from peripaton.frontend.syntax import PatternLet, Select
from peripaton.ide.importable import modules_in
from peripaton.ide.mending import HOLE, UNNAMED, is_word
from peripaton.ide.occurrences import NameIndex, field_of, touches
from peripaton.ide.snapshot import Snapshot
from peripaton.languages import PERIPATON
from peripaton.stdlib_files import library_modules
from visicalc.source import Source, Span
from visicalc.source.names import Declaration, NameKind
from visicalc.syntax import RESERVED, ROOT, Creation, Name, Variable


class Proposal(NamedTuple):
    text: str
    kind: NameKind | Literal["keyword"]
    declaration: Declaration | None = None


class Completions(NamedTuple):
    typed: Span
    """What a proposal replaces. It ends at the cursor. Choosing by it is left to the editor."""
    proposals: list[Proposal]
    """The nearest scope first."""
    module: CheckedModule
    """The module in which to look up the proposals' declarations."""


def word_at(source: Source, offset: int) -> Span | None:
    """The word at a cursor, which may be empty. None inside a comment, a string or a number."""
    line_start, _ = source.line_bounds(offset)
    if line_start == 0 and source.text.startswith("#!"):
        return None
    for token in PARSER.scanner.tokens(source, keep_ignored=True):
        _, start, end = token.span
        if start > offset:
            break
        if is_word(token) and touches(token.span, offset):
            return token.span
        runs_on = token.type == "NUMBER" or token.text.startswith("//")
        is_unclosed = (token.text == '"' and start >= line_start) or (
            token.text == "/" and source.text.startswith("/*", start)
        )
        if start < offset and (offset < end + runs_on or is_unclosed):
            return None
    return Span(source, offset, offset)


def completions(snapshot: Snapshot, offset: int) -> Completions | None:
    if not snapshot.has_names or not (word := word_at(snapshot.source, offset)):
        return None
    module = snapshot.loader.mended(snapshot.source, word)
    typed = Span(snapshot.source, word.start, offset)
    for each in module.syntax.imports:
        if _has_part(each.module, word):
            typed = typed._replace(start=each.module.span.start)
            return Completions(typed, _modules(snapshot, typed.text.rpartition(".")[0]), module)
    nearest: dict[str, Proposal] = {}
    for proposal in _Proposer(module, word, snapshot.language is PERIPATON).proposals():
        is_foreign = proposal.declaration and proposal.declaration.span.source is not module.source
        is_private = is_foreign and proposal.text.startswith("_") and typed.text[:1] != "_"
        if proposal.text not in (HOLE, UNNAMED, "_") and not is_private:
            nearest.setdefault(proposal.text, proposal)
    return Completions(typed, list(nearest.values()), module)


def _has_part(name: Name, word: Span) -> bool:
    return name.span.start <= word.start and word.end <= name.span.end and _is_at(name, word)


def _is_at(name: Name, word: Span) -> bool:
    """A hole that mending put in at the end of the word is not the word."""
    return name.span.start < name.span.end or word.start == word.end


def _modules(snapshot: Snapshot, package: str) -> list[Proposal]:
    folder, file = os.path.split(snapshot.source.path or "")
    nearby = [
        name
        for name in modules_in(folder, package, snapshot.loader.sources)
        if name != os.path.splitext(file)[0]
    ]
    standard = [name for name in library_modules() if name.startswith(f"{package}.") or not package]
    return [Proposal(name, "module") for name in dict.fromkeys([*nearby, *standard])]


class _Proposer:
    def __init__(self, module: CheckedModule, word: Span, is_peripaton: bool) -> None:
        self._module = module
        self._names = NameIndex(module)
        self._word = word
        self._is_peripaton = is_peripaton

    def proposals(self) -> Iterable[Proposal]:
        """Nothing where a name is being declared, since any name will do there."""
        for name, can_be_sealed in self._class_names():
            if _has_part(name, self._word):
                alias = name.text.partition(".")[0] if name.span.start < self._word.start else ""
                return self._classes(alias, can_be_sealed)
        declared = [binder.declaration.span for binder in self._names.binders]
        declared += [each.span for each in self._module.constants if each.name != UNNAMED]
        for expr in [] if self._word in declared else self._names.expressions:
            if isinstance(expr, Select) and expr.field.span == self._word:
                return self._after_dot(expr)
            if isinstance(expr, Variable) and expr.span == self._word:
                return self._values()
        return ()

    def _class_names(self) -> Iterator[tuple[Name, bool]]:
        """Each place for a class, and whether one such as `Int` may stand there."""
        yield from ((each.parent, False) for each in self._module.syntax.classes)
        yield from ((method.accepts, True) for method in self._names.methods)
        for expr in self._names.expressions:
            if isinstance(expr, Creation):
                yield expr.class_name, False
            elif isinstance(expr, PatternLet) and expr.pattern.class_name:
                yield expr.pattern.class_name, True

    def _classes(self, alias: str, can_be_sealed: bool) -> Iterator[Proposal]:
        visible = _nearest_first(self._module.scope.classes, self._module, alias)
        for name in visible:
            cls = self._module.scope.classes[name]
            is_foreign = cls in BUILT_IN and cls.name != ROOT and not self._is_peripaton
            if not is_foreign and (can_be_sealed or cls not in SEALED):
                yield Proposal(cls.name, "class", Declaration("class", cls.name, cls.span))
        if not alias:
            yield from self._aliases()

    def _constants(self, alias: str) -> Iterator[Proposal]:
        for name in _nearest_first(self._module.scope.constants, self._module, alias):
            each = self._module.scope.constants[name]
            yield Proposal(each.name, "constant", Declaration("constant", each.name, each.span))

    def _aliases(self) -> Iterator[Proposal]:
        for each in self._module.syntax.imports:
            if alias := each.alias:
                yield Proposal(alias.text, "module", Declaration("module", alias.text, alias.span))

    def _after_dot(self, select: Select) -> Iterable[Proposal]:
        target = select.target
        if isinstance(target, Variable) and all(e is not select for e in self._names.field_reads):
            return self._constants(target.name)
        inferred = Analysis([self._module]).classes_of(target)
        known = list(_fields(inferred.classes))
        if known or (inferred.classes and not inferred.is_open):
            return known
        return _fields([*[c for m in nearest_first(self._module) for c in m.classes], CONS])

    def _values(self) -> Iterator[Proposal]:
        offset = self._word.start
        for declaration, start, end in reversed(self._names.binders):
            if start < offset <= end:
                yield Proposal(declaration.name, declaration.kind, declaration)
        around = [
            each.name.span for each in self._module.syntax.classes if touches(each.span, offset)
        ]
        yield from _fields([cls for cls in self._module.classes if cls.span in around])
        yield from self._constants("")
        yield from self._aliases()
        keywords = RESERVED if self._is_peripaton else {"new", "acceptor"}
        if not any(touches(method.span, offset) for method in self._names.methods):
            keywords -= {"this", "acceptor"}
        yield from (Proposal(word, "keyword") for word in sorted(keywords))


def _nearest_first(names: Iterable[str], module: CheckedModule, alias: str) -> list[str]:
    """Those under an alias, or under none. The module's own come before the imported ones."""
    own = {each.name for each in module.classes} | {each.name for each in module.constants}
    under_alias = [name for name in names if name.rpartition(".")[0] == alias]
    return sorted(under_alias, key=lambda name: (name not in own, name))


def _fields(classes: Iterable[Class]) -> Iterator[Proposal]:
    for cls in classes:
        for name in cls.layout:
            yield Proposal(name, "field", field_of(cls, name))
