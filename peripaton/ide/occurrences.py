"""The names in a module: where each is declared, where it is used, and where it can be seen."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from peripaton.frontend.modules import CheckedModule, Class
from peripaton.frontend.parser import PARSER
from peripaton.frontend.syntax import (
    AnonymousVisitor,
    Expr,
    Function,
    Let,
    Method,
    PatternLet,
    Select,
)
from peripaton.frontend.walk import walk
from peripaton.ide.open_files import key_of
from visicalc.lalr.scanner import Token
from visicalc.source import Span
from visicalc.source.names import Declaration, NameKind
from visicalc.syntax import Name, Variable


class NameOccurrence(NamedTuple):
    span: Span
    """The name alone. In `q.x`, the `q` and the `x` are two occurrences."""
    declaration: Declaration

    @property
    def declares(self) -> bool:
        return self.span == self.declaration.span


class ScopedName(NamedTuple):
    """A parameter or a local, whose scope is the offsets after `start`, up to and with `end`."""

    declaration: Declaration
    start: int
    end: int


def same_declaration(one: Declaration, other: Declaration) -> bool:
    """A file may have been read twice, so sources are compared by their files."""
    is_alike = one.kind == other.kind and one.span[1:] == other.span[1:]
    is_module = one.kind == "module" and not one.span.text  # Its name depends on the importer.
    return (
        is_alike
        and (is_module or one.name == other.name)
        and key_of(one.span.source) == key_of(other.span.source)
    )


def field_of(cls: Class, name: str) -> Declaration | None:
    if field := cls.layout.find(name):
        return Declaration("field", name, field.owner.field_spans[field.position])
    return None


def touches(span: Span, offset: int) -> bool:
    """A cursor stands between characters, so it is on a word at either end of it."""
    return span.start <= offset <= span.end


class NameIndex:
    def __init__(self, module: CheckedModule) -> None:
        self.module = module

    @cached_property
    def expressions(self) -> list[Expr]:
        """All of them, each before its parts."""
        syntax = self.module.syntax
        bodies = [method.body for cls in syntax.classes for method in cls.methods]
        values = [definition.value for definition in syntax.definitions]
        return list(walk(*bodies, *values, *([syntax.main] if syntax.main else [])))

    @cached_property
    def methods(self) -> list[Method]:
        visitors = [each for each in self.expressions if isinstance(each, AnonymousVisitor)]
        named = [method for cls in self.module.syntax.classes for method in cls.methods]
        return named + [method for visitor in visitors for method in visitor.methods]

    @cached_property
    def field_reads(self) -> list[Select]:
        """Each `e.x` in which `e` is a value, and not a module."""
        aliases = {use.span.start for use in self.module.uses if use.declaration.kind == "module"}
        return [
            each
            for each in self.expressions
            if isinstance(each, Select)
            and not (isinstance(each.target, Variable) and each.target.span.start in aliases)
        ]

    @cached_property
    def binders(self) -> list[ScopedName]:
        found: list[ScopedName] = []

        def bind(kind: NameKind, names: Iterable[Name | None], start: int, end: int) -> None:
            found.extend(
                ScopedName(Declaration(kind, n.text, n.span), start, end) for n in names if n
            )

        for method in self.methods:
            names = [method.alias, *method.extras]
            bind("parameter", names, method.accepts.span.end, method.span.end)
        for expr in self.expressions:
            match expr:
                case Function(parameter, extras):
                    bind("parameter", [parameter, *extras], parameter.span.end, expr.span.end)
                case Let(bindings):
                    for binding in bindings:
                        bind("local", [binding.name], binding.span.end, expr.span.end)
                case PatternLet(pattern, value):
                    bind("local", pattern.names, value.span.end, expr.span.end)
                case _:
                    pass
        return sorted(found, key=lambda binder: binder.declaration.span.start)

    @cached_property
    def occurrences(self) -> list[NameOccurrence]:
        """In the order of the text. The `x` of `e.x` is not here: only the analysis knows it."""
        found = [*self._declared(), *self._used()]
        written = {each.span.start: each for each in found if each.span.start < each.span.end}
        return [written[start] for start in sorted(written)]

    def occurrence_at(self, offset: int) -> NameOccurrence | None:
        return next((each for each in self.occurrences if touches(each.span, offset)), None)

    def field_read_at(self, offset: int) -> Select | None:
        return next((each for each in self.field_reads if touches(each.field.span, offset)), None)

    def _declared(self) -> Iterator[NameOccurrence]:
        syntax = self.module.syntax
        names: list[tuple[NameKind, Name]] = [("class", each.name) for each in syntax.classes]
        names += [("field", field) for each in syntax.classes for field in each.fields]
        names += [("constant", each.name) for each in syntax.definitions]
        for kind, name in names:
            yield NameOccurrence(name.span, Declaration(kind, name.text, name.span))
        for binder in self.binders:
            yield NameOccurrence(binder.declaration.span, binder.declaration)
        for each in syntax.imports:
            if each.alias:
                yield NameOccurrence(each.alias.span, self._aliases[each.alias.text])

    def _used(self) -> Iterator[NameOccurrence]:
        module_names = {each.module.span for each in self.module.syntax.imports}
        pattern_heads = {each.head_pattern.value.span for each in self.methods if each.head_pattern}
        for span, declaration in self.module.uses:
            if span.start == span.end or span in pattern_heads:
                continue
            if span in module_names:
                yield NameOccurrence(span, declaration)
            elif declaration.kind == "module":
                first = self.tokens[bisect_left(self._starts, span.start)]
                yield NameOccurrence(first.span, self._aliases[declaration.name])
            else:
                last = self.tokens[bisect_left(self._starts, span.end) - 1]
                yield NameOccurrence(last.span, declaration)

    @cached_property
    def _aliases(self) -> dict[str, Declaration]:
        """Imports may share an alias. It then counts as one name, declared by the first."""
        aliases = [each.alias for each in reversed(self.module.syntax.imports) if each.alias]
        return {alias.text: Declaration("module", alias.text, alias.span) for alias in aliases}

    @cached_property
    def tokens(self) -> list[Token]:
        return list(PARSER.tokens(self.module.source))

    @cached_property
    def _starts(self) -> list[int]:
        return [token.span.start for token in self.tokens]
