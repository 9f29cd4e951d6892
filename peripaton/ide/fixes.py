"""Quick fixes: for a missing import, a misspelling, missing cases and an unused import."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from peripaton.analysis import Alarm
from peripaton.frontend.imports import nearest_first
from peripaton.frontend.modules import AnonymousClass, CheckedModule, Class
from peripaton.frontend.syntax import Method
from peripaton.ide.edits import Edit, insertion
from peripaton.ide.importable import modules_in
from peripaton.ide.open_files import key_of
from peripaton.ide.snapshot import Snapshot
from peripaton.languages import PERIPATON
from peripaton.stdlib_files import LIBRARY, is_standard, library_modules, module_file
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import listed, quoted
from visicalc.source import Span

_SUGGESTION = re.compile(r"did you mean `([^`]+?)(?<!\.)`\?")
_UNWRITTEN = "todo"
"""The body of an added method. It is an unbound name, so the method cannot be forgotten."""


class Fix(NamedTuple):
    title: str
    diagnostic: Diagnostic
    edits: list[Edit]


def fixes(snapshot: Snapshot, start: int, end: int) -> list[Fix]:
    """For the diagnostics that touch a part of the text."""
    alarms = {(each.diagnostic.place, each.diagnostic.message): each for each in snapshot.alarms}
    found: list[Fix] = []
    for diagnostic in snapshot.diagnostics:
        place = diagnostic.place
        if not (isinstance(place, Span) and place.start <= end and start <= place.end):
            continue
        alarm = alarms.get((place, diagnostic.message))
        changes = [
            *_imports(snapshot, diagnostic, place),
            *_spellings(diagnostic, place, alarm),
            *(_missing_cases(snapshot, alarm) if alarm else ()),
            *(_unused_import(snapshot.checked, place) if diagnostic.code == "unused" else ()),
        ]
        found += [Fix(title, diagnostic, edits) for title, edits in changes]
    return found


_Changes = Iterator[tuple[str, list[Edit]]]


def _spellings(diagnostic: Diagnostic, place: Span, alarm: Alarm | None) -> _Changes:
    spelling = alarm.spelling if alarm else None
    if diagnostic.code in ("unbound-name", "unknown-class", "unknown-module"):
        suggestion = _SUGGESTION.fullmatch(diagnostic.hint or "")
        spelling = suggestion[1] if suggestion else None
    if spelling:
        yield f"Change to {quoted(spelling)}", [Edit(place, spelling)]


def _imports(snapshot: Snapshot, diagnostic: Diagnostic, place: Span) -> _Changes:
    is_class = diagnostic.code == "unknown-class"
    if snapshot.language is not PERIPATON or not (is_class or diagnostic.code == "unbound-name"):
        return
    imported = {each.module.text for each in snapshot.checked.syntax.imports if not each.alias}
    for module in _modules_declaring(snapshot, place.text, is_class):
        if module not in imported:
            yield f"Import {quoted(module)}", [_import_line(snapshot.checked, module)]


def _modules_declaring(snapshot: Snapshot, name: str, is_class: bool) -> Iterator[str]:
    """Those beside the file, and then the library's, outermost first."""
    sources, folder = snapshot.loader.sources, os.path.dirname(snapshot.source.path or "")
    nearby = list(modules_in(folder, "", sources))
    for package in [each for each in nearby if each.endswith(".")]:
        nearby += modules_in(folder, package[:-1], sources)
    paths = {m: module_file(folder, m, sources.exists) for m in nearby if not m.endswith(".")}
    for module in sorted(library_modules(), key=lambda module: module.count(".")):
        if not name.startswith("_"):
            paths.setdefault(module, module_file(LIBRARY, module))
    here = key_of(snapshot.source)
    for module, path in paths.items():
        try:
            if name not in sources.read(path).text:
                continue
            offering = snapshot.loader.imported(module, Span(snapshot.source, 0, 0))
        except Error:
            continue
        declared = offering.classes if is_class else offering.constants
        would_cycle = any(key_of(each.source) == here for each in nearest_first(offering))
        if any(each.name == name for each in declared) and not would_cycle:
            yield module


def _import_line(module: CheckedModule, name: str) -> Edit:
    """In alphabetical order among the imports, or else above the first declaration's comment."""
    source, imports = module.source, module.syntax.imports
    if later := next((each for each in imports if each.module.text > name), None):
        return insertion(source, later.span.start, f"import {name}\n")
    if imports:
        last = imports[-1].span
        _, line_end = source.line_bounds(last.end)
        rest = source.text[last.end : line_end].strip()
        offset = line_end if not rest or rest.startswith("//") else last.end
        return insertion(source, offset, f"\nimport {name}")
    header = re.match(r"(?:#!.*\n+)?(?:(?://.*\n)+\n+)?", source.text)
    return insertion(source, header.end() if header else 0, f"import {name}\n\n")


def _unused_import(module: CheckedModule, place: Span) -> _Changes:
    if any(each.span == place for each in module.syntax.imports):
        start, end = place.source.line_bounds(place.start)
        if place.source.text[start:end].strip() == place.text:
            place = Span(place.source, start, min(end + 1, len(place.source.text)))
        yield "Remove the import", [Edit(place, "")]


def _missing_cases(snapshot: Snapshot, alarm: Alarm) -> _Changes:
    visitor = alarm.visitor
    if not visitor or (is_standard(visitor.span.source) and not is_standard(snapshot.source)):
        return
    homes = [m for m in nearest_first(snapshot.checked) if m.source is visitor.span.source]
    names = [name for home in homes for cls in alarm.missing if (name := _name_in(home, cls))]
    if not names or (isinstance(visitor, AnonymousClass) and visitor.is_fn):
        return
    declarations = homes[0].syntax.classes
    whole = next(
        (each.span for each in declarations if each.name.span == visitor.span), visitor.span
    )
    methods = sorted(visitor.methods.values(), key=lambda method: method.span.start)
    extras = _extras(methods, alarm.extras)
    added = [f"({name}{extras} -> {_UNWRITTEN})" for name in names]
    title = f"Add {'methods' if names[1:] else 'a method'} for {listed([*map(quoted, names)])}"
    yield title, [_before_closing_brace(whole, methods, added)]


def _name_in(module: CheckedModule, cls: Class) -> str | None:
    """What a module calls a class. None if it cannot see the class."""
    names = [
        name
        for name, each in module.scope.classes.items()
        if (each.name, each.span) == (cls.name, cls.span)
    ]
    return min(names, key=len, default=None)


def _extras(methods: list[Method], count: int) -> str:
    """Named as in another method of the visitor, if one takes as many."""
    alike = [[e.text for e in method.extras] for method in methods if len(method.extras) == count]
    names = min(alike, key=lambda names: names.count("_"), default=["_"] * count)
    return f" <{', '.join(names)}>" if names else ""


def _before_closing_brace(visitor: Span, methods: list[Method], added: list[str]) -> Edit:
    source, brace = visitor.source, visitor.end - 1
    line_start, _ = source.line_bounds(brace)
    before = source.text[line_start:brace]
    if before.strip():
        return insertion(source, brace, " " * (before[-1] != " ") + " ".join(added) + " ")
    margin = before + "  "
    if methods:
        start = methods[-1].span.start
        written = source.text[source.line_bounds(start)[0] : start]
        margin = written if written.isspace() else margin
    return insertion(source, line_start, "".join(f"{margin}{method}\n" for method in added))
