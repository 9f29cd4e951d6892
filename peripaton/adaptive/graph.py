"""Class graphs, as Python holds them: plain data, and the classes that it stands for."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from peripaton.adaptive import compiler
from peripaton.adaptive.compiler import Description
from peripaton.adaptive.tables import Tables, origin_of
from visicalc.diagnostics.wording import listed
from visicalc.source import Source


class ClassGraph:
    """Classes, their fields and their subclasses. `str` gives the text that `parse` reads."""

    def __init__(
        self,
        description: Description,
        common: tuple[str, ...] = (),
        origins: Mapping[str, str] | None = None,
        classes: Mapping[type, str] | None = None,
    ) -> None:
        """Not for users; see `of` and `parse`."""
        self._description = description
        self._common = common
        self._origins = origins
        self._classes = classes

    @classmethod
    def of(cls, *classes: Any, namespace: Mapping[str, Any] | None = None) -> ClassGraph:
        """Reflects classes, with their subclasses and the classes of their fields.

        Reads `ast` nodes, dataclasses, attrs classes, named tuples and pydantic models.
        `namespace` supplies names that annotations use and their modules lack.
        """
        from peripaton.adaptive.reflection import reflect

        description, common, names = reflect(classes, namespace or {})
        return cls(description, common, {origin_of(c): name for c, name in names.items()}, names)

    @classmethod
    def parse(cls, text: str, name: str = "<class graph>") -> ClassGraph:
        """Reads a class graph's text, which errors call `name`. Classes are known by name."""
        if not isinstance(text, str):
            raise TypeError(f"a class graph's text is a string, not `{type(text).__name__}`")
        return cls(compiler.read_graph(Source(text, name)))

    @property
    def classes(self) -> list[str]:
        """The names that a specification can use."""
        return [name for name, *_ in self._description]

    @property
    def opaque_fields(self) -> list[str]:
        """Each `Class.field` that may hold something into which no traversal looks."""
        return [
            f"{name}.{field}"
            for name, _, _, fields in self._description
            for field, declared in fields
            if _is_opaque(declared)
        ]

    def _bind(self, tables: Tables) -> None:
        if self._classes is None:
            tables.origins = self._origins
            return
        # A class that is defined again is not the class that was reflected.
        tables.origins = {}
        for cls, name in self._classes.items():
            tables.bind(cls, name)

    def __reduce__(self) -> tuple[Any, ...]:
        """Leaves the classes behind, since not all can be pickled. Their names find them again."""
        return ClassGraph, (self._description, self._common, self._origins)

    def __str__(self) -> str:
        return str(compiler.host().writeGraph(self._description))

    def __repr__(self) -> str:
        return f"<class graph: {listed(self.classes, most=4)}>"


def _is_opaque(declared: Any) -> bool:
    return isinstance(declared, tuple) and (declared == ("any",) or any(map(_is_opaque, declared)))
