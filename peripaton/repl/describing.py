"""`:info`: what a name stands for, with its text as it was written."""

from __future__ import annotations

import os
import re
from collections.abc import Container
from typing import Any

from peripaton.explain.choices import methods_of
from peripaton.explain.naming import AnyClass, method_text
from peripaton.explain.outline import Outline
from peripaton.explain.page import Page, Style
from peripaton.explain.values import value_shape
from peripaton.frontend.modules import SEALED, CheckedModule, Constant
from peripaton.ide.comments import opening_comment, with_comments
from peripaton.repl.declarations import declaration_of
from peripaton.repl.entries import Entry
from peripaton.repl.session import Session
from peripaton.repl.stepping import SessionHeap
from peripaton.runtime.values import is_anonymous
from peripaton.stdlib_files import (
    LIBRARY,
    library_modules,
    module_file,
    module_offering,
    read_library_module,
)
from visicalc.classes import Choice
from visicalc.diagnostics.render import printable
from visicalc.diagnostics.wording import clip, listed
from visicalc.source import Source, Span

_MOST_LINES, _LONGEST_LINE, _MOST_NAMES = 60, 1_000, 200
_MOST_OFFERS = 3
_ROOM = 70
_LABEL_WIDTH = 12


class Describer:
    def __init__(self, page: Page, session: Session, loaded: Container[Source]) -> None:
        self._loaded = loaded
        self._page = page
        self._session = session
        self._classes = session.classes()
        self._name = self._classes.naming

    def describe(self, name: str, span: Span) -> bool:
        """Shows the class, constant or module of that name. False if there is none."""
        scope = self._session.scope
        cls, constant = scope.classes.get(name), scope.constants.get(name)
        if cls:
            self._class(cls)
            self._provider(name, cls.span.source)
        if constant:
            self._constant(constant)
            self._provider(name, constant.span.source)
        if not (cls or constant) and (module := self._module_named(name, span)):
            self._module(module)
            return True
        return bool(cls or constant)

    def describe_from_library(self, name: str) -> list[str]:
        """Shows a name that is not in scope, and gives the library's modules that declare it."""
        pattern = re.compile(rf"^(def {re.escape(name)} =|{re.escape(name)} :)", re.MULTILINE)
        is_public = re.fullmatch(r"[^\W_][\w']*", name)
        modules = library_modules() if is_public else []
        offers = [each for each in modules if pattern.search(read_library_module(each).text)]
        likeliest = module_offering(name) if offers else None
        offers.sort(key=lambda each: (each != likeliest, each.count(".")))
        for offer in offers[:_MOST_OFFERS]:
            module = self._session.loader.load_once(read_library_module(offer))
            entities: list[AnyClass | Constant] = [*module.classes, *module.constants]
            for entity in entities:
                if entity.name == name:
                    self._text(module, entity)
            self._fact("from", f"import {offer}")
        return offers

    def _provider(self, name: str, source: Source) -> None:
        """The import, at the prompt or in a loaded file, that brought a name into scope."""
        alias = name.rpartition(".")[0]
        for module in reversed(self._session.modules.values()):
            if isinstance(module.source, Entry) or module.source in self._loaded:
                for each, imported in zip(module.syntax.imports, module.imports, strict=False):
                    if (
                        imported.source is source
                        and (each.alias.text if each.alias else "") == alias
                    ):
                        where = "" if isinstance(module.source, Entry) else f", in {each.span}"
                        self._fact("from", f"{each.span.text}{where}")
                        return

    def value(self, value: Any) -> None:
        cls = SessionHeap(self._session).class_of(value)
        if not is_anonymous(value):
            self._fact("value", Outline(value, value_shape, _ROOM).line())
        self._fact("class", self._lineage(cls))

    def _class(self, cls: AnyClass) -> None:
        if module := self._session.modules.get(cls.span.source):
            self._text(module, cls)
        else:
            members = [f"{field};" for field in cls.own_fields]
            members += [method_text(Choice(cls, each), _ROOM) for each in cls.methods]
            body = f"{{ {' '.join(members)} }}" if members else "{}"
            remark = "// built in" + "; it cannot be extended or built with `new`" * (cls in SEALED)
            self._page.write(self._page.paint(remark, Style.QUIET))
            self._page.write(
                f"{cls.name}{f' : {self._name(cls.parent)}' if cls.parent else ''} {body}"
            )
        if cls.parent:
            self._fact("class", self._lineage(cls))
        if cls not in SEALED:
            self._fact("made by", f"new {self._name(cls)}[{', '.join(cls.fields)}]")
        inherited = [c for c in methods_of(cls) if c.owner is not cls and not c.falls_through]
        self._names("inherits", [self._name.method(choice) for choice in inherited])
        others = dict.fromkeys(self._classes.nameable.values())
        self._names("subclasses", [self._name(each) for each in others if each.parent is cls])
        self._names("visited by", [self._name(each) for each in others if cls in each.methods])

    def _constant(self, constant: Constant) -> None:
        module = self._session.modules[constant.span.source]
        self._text(module, constant)
        value = self._session.engine.value_of(constant)
        if not (is_anonymous(value) and module.syntax.definitions):
            self.value(value)

    def _module_named(self, name: str, span: Span) -> CheckedModule | None:
        for (imported, alias), module in self._session.imports.items():
            if name in (imported, alias):
                return module
        if all(part.isidentifier() for part in name.split(".")) and any(
            os.path.isfile(module_file(folder, name)) for folder in ("", LIBRARY)
        ):
            loader = self._session.loader
            return loader.unless_wrong(loader.imported(name, span))
        return None

    def _module(self, module: CheckedModule) -> None:
        self._page.write(self._page.paint(f"// {module.source.name}", Style.QUIET))
        for line in opening_comment(module.source):
            self._page.write(printable(line))
        for label, members in (("classes", module.classes), ("constants", module.constants)):
            self._names(label, [each.name for each in members if not each.name.startswith("_")])

    def _text(self, module: CheckedModule, entity: AnyClass | Constant) -> None:
        """A declaration with its comments, if it has a text."""
        if not (written := declaration_of(module, entity)):
            return
        span, lines = written.whole, with_comments(written.whole).text.split("\n")
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES - 1 :] = ["  ..."]
        shown = [printable(clip(line, _LONGEST_LINE)) for line in lines]
        self._page.write(self._page.paint(f"// {span}", Style.QUIET), *shown)

    def _lineage(self, cls: AnyClass) -> str:
        names = [self._name(each) for each in cls.lineage()]
        return " : ".join(names if len(names) <= 20 else [*names[:10], "...", *names[-9:]])

    def _names(self, label: str, names: list[str]) -> None:
        if names:
            self._fact(label, listed(names, most=_MOST_NAMES))

    def _fact(self, label: str, text: str) -> None:
        margin = " " * (_LABEL_WIDTH + 2)
        first, *rest = self._page.paragraph(margin + text, margin)
        start = self._page.paint(f"  {label}".ljust(len(margin)), Style.QUIET)
        self._page.write(start + first.lstrip(), *rest)
