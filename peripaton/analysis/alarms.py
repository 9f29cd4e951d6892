"""A warning with the data for its quick fix, and the comments that silence one."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from peripaton.frontend.modules import AnonymousClass, Class
from visicalc.diagnostics import Diagnostic, Related
from visicalc.diagnostics.wording import listed, quoted
from visicalc.source import Source, Span

_STRING_OR_COMMENT = re.compile(r'"(?:[^"\\\n]++|\\.)*+"|/\*(?s:.*?)\*/|(//.*)')
_IGNORE = re.compile(r"//\s*peripaton:\s*ignore\[([^\]]*)\]")


class Alarm(NamedTuple):
    diagnostic: Diagnostic
    spelling: str | None = None
    """For `unknown-field`: a field that is there, to put in place of the diagnostic's span."""
    visitor: Class | None = None
    """For `missing-case`: the class that lacks methods."""
    missing: tuple[Class, ...] = ()
    """For `missing-case`: the classes that it lacks methods for."""
    extras: int = 0
    """For `missing-case`: how many extras those methods would be given."""

    @property
    def span(self) -> Span:
        assert isinstance(self.diagnostic.place, Span)
        return self.diagnostic.place


def warning(
    code: str, message: str, span: Span, hint: str | None = None, related: Sequence[Related] = ()
) -> Diagnostic:
    return Diagnostic(message, span, hint, severity="warning", code=code, related=related)


def unless_ignored(alarms: Iterable[Alarm], source: Source) -> list[Alarm]:
    """Drops each warning whose line has the comment `// peripaton: ignore[its-code]`."""
    ignored: set[tuple[int, str | None]] = set()
    if _IGNORE.search(source.text):
        for token in _STRING_OR_COMMENT.finditer(source.text):
            line = source.position(token.start())[0]
            for codes in _IGNORE.findall(token[1] or ""):
                ignored.update((line, code.strip()) for code in codes.split(","))
    return [
        each
        for each in alarms
        if not ignored or (source.position(each.span.start)[0], each.diagnostic.code) not in ignored
    ]


def visitors_called(classes: Iterable[Class]) -> str:
    """An anonymous visitor goes by the name of the constant that it defines, if any."""
    return listed(sorted({_called(cls) for cls in classes}), "or")


def _called(cls: Class) -> str:
    if not isinstance(cls, AnonymousClass):
        return quoted(cls.name)
    return quoted(cls.held_by) if cls.held_by else "the `fn`" if cls.is_fn else "the visitor"


def a_value_of(classes: Iterable[Class]) -> str:
    """Such as "a `Cons` or `Nil`"."""
    names = sorted({cls.name for cls in classes})
    is_vowel = names[0].lstrip("_")[:1].upper() in tuple("AEIOU") and not names[0].startswith("Uni")
    return ("an " if is_vowel else "a ") + listed([quoted(name) for name in names], "or")
