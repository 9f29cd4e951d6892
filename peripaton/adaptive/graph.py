"""Class graphs, as Python holds them: plain data, and the classes that it stands for."""

from __future__ import annotations

import ast
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import Any

from peripaton.adaptive import compiler
from peripaton.adaptive.binding import ClassBinding, origin_of
from peripaton.adaptive.compiler import Description
from peripaton.adaptive.description import Provenance, followed, is_opaque, widening
from peripaton.adaptive.errors import traversal_error
from peripaton.adaptive.node_graph import are_all_nodes, node_graph
from visicalc.diagnostics.wording import listed
from visicalc.source import Source

Children = Mapping[Any, Callable[[Any], Any]]


class ClassGraph:
    """Classes, their fields and their subclasses. `str` gives the text that `parse` reads."""

    def __init__(
        self,
        description: Description,
        common: tuple[str, ...] = (),
        origins: Mapping[str, str] | None = None,
        classes: Mapping[type, str] | None = None,
        provenance: Provenance | None = None,
    ) -> None:
        """Not for users; see `of` and `parse`. A graph with origins and no classes was shipped."""
        self._provenance = provenance or Provenance()
        if classes is None and origins and any(each.startswith("ast.") for each in origins):
            from peripaton.adaptive.shipping import with_current_syntax

            description, origins = with_current_syntax(description, origins, self._provenance)
        self._description = description
        self._common = common
        self._origins = origins
        self._classes = classes

    @classmethod
    def of(
        cls,
        *classes: Any,
        namespace: Mapping[str, Any] | None = None,
        fields: Mapping[Any, Mapping[str, Any]] | None = None,
        children: Children | None = None,
    ) -> ClassGraph:
        """Reflects classes, with their subclasses and the classes of their fields.

        `namespace` supplies names that annotations use and their modules lack.
        `fields` adds or overrides annotations: `{Class: {"field": annotation}}`.
        `children` has a function that gives an object's children, for a class and its subclasses.
        """
        if classes and fields is None and children is None and are_all_nodes(classes):
            description, common = node_graph(each.__name__ for each in classes)
            nodes = {vars(ast)[name]: name for name, is_concrete, *_ in description if is_concrete}
            return cls(description, common, {f"ast.{name}": name for name in nodes.values()}, nodes)
        from peripaton.adaptive.reflection import reflect

        found = reflect(classes, namespace or {}, fields or {}, _checked(children))
        origins = {origin_of(each): name for each, name in found.classes.items()}
        return cls(found.description, found.common, origins, found.classes, found.provenance)

    @classmethod
    def parse(
        cls, text: str, name: str = "<class graph>", *, children: Children | None = None
    ) -> ClassGraph:
        """Reads a class graph's text, which errors call `name`. Classes are known by name.

        `children` has the functions for the fields that are declared `<children> Computed(...)`.
        """
        if not isinstance(text, str):
            raise TypeError(f"a class graph's text is a string, not `{type(text).__name__}`")
        functions = tuple((each.__name__, given) for each, given in _checked(children).items())
        return cls(compiler.read_graph(Source(text, name)), provenance=Provenance((), functions))

    @property
    def classes(self) -> list[str]:
        """The names that a specification can use."""
        return [name for name, *_ in self._description]

    @property
    def opaque_fields(self) -> list[str]:
        """Each `Class.field` that may hold objects which the graph does not declare."""
        return [
            f"{name}.{field}"
            for name, _, _, fields in self._description
            for field, declared in fields
            if is_opaque(declared)
        ]

    def verify(self, root: object) -> list[str]:
        """A text for each field under `root` that holds an object which the graph does not declare.

        It walks all real attributes and items, so it is slow, and meant for tests.
        """
        from peripaton.adaptive.verification import undeclared_places

        return undeclared_places(self._description, partial(self._bind, opaque="skip"), root)

    def _described(self, opaque: str) -> Description:
        """The description to compile against."""
        if opaque != "follow":
            return self._description
        return followed(self._description, set(self._provenance.parametric))

    def _settings(self, opaque: str) -> dict[str, Any]:
        """The attributes of a `ClassBinding` that has to find its classes by name."""
        if self._origins is None:
            fields = {name: tuple(dict(own)) for name, _, _, own in self._description if own}
            return {"opaque": opaque, "parsed_fields": fields}
        signatures = dict(self._provenance.signatures)
        return {"opaque": opaque, "origins": self._origins, "signatures": signatures}

    def _bind(self, tables: ClassBinding, opaque: str) -> None:
        tables.error = traversal_error
        tables.child_functions = dict(self._provenance.children)
        if self._origins is not None:
            tables.widening = partial(widening, self._description)
        if self._classes is None:
            vars(tables).update(self._settings(opaque))
            return
        # No class is found by its name: one that is defined again is not the one reflected.
        tables.origins, tables.opaque = {}, opaque
        for cls, name in self._classes.items():
            tables.bind(cls, name)

    def _epilogue(self, opaque: str) -> str:
        """The last lines of a standalone module, which do there what `_bind` does here."""
        from peripaton.adaptive.shipping import epilogue

        return epilogue(self._settings(opaque), self._provenance)

    def __reduce__(self) -> tuple[Any, ...]:
        """Leaves the classes behind, since not all can be pickled. Their names find them again."""
        origins = None if self._origins is None else tuple(self._origins.items())
        return _unpickled_graph, (self._description, self._common, origins, self._provenance)

    def __str__(self) -> str:
        return str(compiler.host().writeGraph(self._description))

    def __repr__(self) -> str:
        return f"<class graph: {listed(self.classes, most=4)}>"


def _unpickled_graph(*state: Any) -> ClassGraph:
    """Equal pickles give one graph, so that a traversal that is sent again is not loaded again."""
    # A `children` function need not be hashable.
    return (_shared_graph.__wrapped__ if state[-1].children else _shared_graph)(*state)


@lru_cache(maxsize=32)
def _shared_graph(
    description: Description,
    common: tuple[str, ...],
    origins: tuple[tuple[str, str], ...] | None,
    provenance: Provenance,
) -> ClassGraph:
    by_origin = None if origins is None else dict(origins)
    return ClassGraph(description, common, by_origin, None, provenance)


def _checked(children: Children | None) -> Children:
    if children is None:
        return {}
    if not isinstance(children, Mapping) or not all(
        isinstance(cls, type) and callable(function) for cls, function in children.items()
    ):
        raise TypeError("`children` maps classes to functions, as in `children={Element: list}`")
    return children
