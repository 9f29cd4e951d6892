"""What a checker records about the names in a text, for editors and other tools."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

from visicalc.source import Span

NameKind: TypeAlias = Literal["class", "field", "constant", "parameter", "local", "module"]


class Declaration(NamedTuple):
    """What a name refers to."""

    kind: NameKind
    name: str
    span: Span
    """Where the name is declared. It is empty for a module, a primitive or a built-in class."""


class Use(NamedTuple):
    span: Span
    declaration: Declaration


def declaration_at(uses: Iterable[Use], offset: int) -> Declaration | None:
    """What the name at an offset refers to. In `q.x`, the `q` is a use inside a longer one."""
    covering = [use for use in uses if use.span.start <= offset < use.span.end]
    innermost = min(covering, key=lambda use: use.span.end - use.span.start, default=None)
    return innermost.declaration if innermost else None


class Gaps(NamedTuple):
    """What a checker cannot know, because a declaration did not parse or an import failed.

    A name that a gap may hold is not reported as unknown: that error would only echo the first.
    """

    declared: frozenset[str] = frozenset()
    """The names that dropped declarations appear to declare. They hide imported ones."""
    mentioned: frozenset[str] = frozenset()
    """Every word in dropped text, since any of them may have been meant as a declaration."""
    prefixes: tuple[str, ...] = ()
    """A failed `import m as q` may offer any name that starts with "q."; a plain one, with ""."""

    def may_hold(self, name: str) -> bool:
        return name in self.mentioned or name.startswith(self.prefixes)


NO_GAPS = Gaps()
