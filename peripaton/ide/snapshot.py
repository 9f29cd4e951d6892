"""One text at one moment, with what is known of it. Each part is worked out on first use."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from peripaton.analysis import Alarm, Analysis, module_of_visicalc
from peripaton.frontend.imports import nearest_first
from peripaton.frontend.modules import CheckedModule
from peripaton.frontend.parser import parse_partly
from peripaton.frontend.syntax import Program
from peripaton.ide.loading import EditorLoader
from peripaton.ide.occurrences import NameIndex
from peripaton.languages import PERIPATON, VISICALC, Language
from peripaton.stdlib_files import module_file
from visicalc.checker import Examined, examine_source
from visicalc.diagnostics import Diagnostic, Error, Related
from visicalc.diagnostics.collector import in_text_order
from visicalc.diagnostics.wording import quoted
from visicalc.source import Source, Span


class Snapshot:
    def __init__(self, source: Source, language: Language, loader: EditorLoader) -> None:
        self.language = language
        self.loader = loader
        self._fatal: Sequence[Diagnostic] = ()
        self.checked = CheckedModule(Program((), None, span=Span(source, 0, 0)))
        """What the front end makes of the text. It is empty if the language has no visitors."""
        try:
            if language is PERIPATON:
                self.checked = loader.examine_once(source)
            elif language is VISICALC:  # A VisiCalc program means the same in Peripaton.
                self.checked = loader.examine_parsed(parse_partly(source))
        except Error as error:
            self._fatal = error.diagnostics
        self.source = self.checked.source

    @property
    def has_names(self) -> bool:
        """Whether more than diagnostics can be had."""
        return self.language in (PERIPATON, VISICALC) and not self._fatal

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        """Errors and warnings, as `peripaton check` gives them. Each has a span in this text."""
        found = [*self._errors(), *[alarm.diagnostic for alarm in self.alarms]]
        return in_text_order(map(self._placed_here, found))

    @cached_property
    def alarms(self) -> list[Alarm]:
        if not self.has_names or any(each.diagnostics for each in nearest_first(self.checked)):
            return []
        is_visicalc = self.language is VISICALC
        module = module_of_visicalc(self._as_visicalc) if is_visicalc else self.checked
        return Analysis([module], keeps_classes=False).warnings(module)

    @cached_property
    def module(self) -> CheckedModule:
        """`checked`, or if it or an import does not parse, a guess at what was meant."""
        try:
            return self.loader.whole(self.checked)
        except Error:
            return self.checked

    @cached_property
    def names(self) -> NameIndex:
        return NameIndex(self.module)

    @cached_property
    def analysis(self) -> Analysis:
        return Analysis([self.module])

    @cached_property
    def _as_visicalc(self) -> Examined:
        return examine_source(self.source)

    def _errors(self) -> Sequence[Diagnostic]:
        if self._fatal:
            return self._fatal
        if self.language is PERIPATON:
            return [*self.checked.diagnostics, *self._broken_imports()]
        try:
            if self.language is VISICALC:
                return self._as_visicalc.diagnostics
            return self.language.start_checking()(self.source)
        except Error as error:
            return error.diagnostics

    def _broken_imports(self) -> Iterator[Diagnostic]:
        """The imported file may not be open, and then nothing else would show its errors."""
        for each, imported in zip(self.checked.syntax.imports, self.checked.imports, strict=True):
            errors = (error for needed in nearest_first(imported) for error in needed.diagnostics)
            if first := next(errors, None):
                place = first.place
                yield Diagnostic(
                    f"{quoted(each.module.text)} cannot be imported: {place}: {first.message}",
                    each.module.span,
                    code="broken-import",
                    related=[Related(first.message, place)] if isinstance(place, Span) else [],
                )

    def _placed_here(self, diagnostic: Diagnostic) -> Diagnostic:
        """An error about a whole file, or in an import that cannot be read, has no span here."""
        place = diagnostic.place
        if isinstance(place, Span) and place.source is self.source:
            return diagnostic
        file = place.source.name if isinstance(place, Span) else place or self.source.name
        names = [each.module for each in self.checked.syntax.imports]
        spans = [name.span for name in names if file.endswith(module_file("", name.text))]
        where = "" if file == self.source.name else f"{place}: "
        return diagnostic._replace(
            message=where + diagnostic.message, place=[*spans, Span(self.source, 0, 0)][0]
        )
