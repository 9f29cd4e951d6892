"""Which Python class is which class of the graph, and what to say when an object does not fit.

Classes are bound to their names as they are met, so an emitted module imports none of them.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

from peripaton.adaptive.attributes import OWN_ITEMS, can_have, declared_names
from visicalc.diagnostics.wording import did_you_mean


class OpaqueFieldWarning(UserWarning):
    """A traversal may miss a match, since it passes by a field that it cannot look into."""


class Arc(NamedTuple):
    """A field that can hold objects of the graph. `data` names what else may stand among them."""

    field: str
    label: int
    type: int
    shape: str
    data: tuple[str, ...]


def origin_of(cls: type) -> str:
    """A class's name in full. A spawned process has its own name for the main module."""
    module = "__main__" if cls.__module__ == "__mp_main__" else cls.__module__
    return f"{module}.{cls.__qualname__}"


def skip(*_: object) -> None:
    """What to do at a `None`."""


class ClassBinding:
    """The names of classes, and the dispatch tables that are filled in as classes get names.

    A vertex has a `lineage` of names, the numbers of the `types` that admit it, and its `arcs`.
    `type_names` has the classes that each type of field declares. Type 0 is the root's.
    """

    def __init__(self, vertices: Mapping[str, Any], type_names: Sequence[tuple[str, ...]]) -> None:
        self.vertices = vertices
        self.origins: Mapping[str, str] | None = None
        """Names by `origin_of`, if the graph was reflected. If not, a class goes by its name."""
        self.signatures: Mapping[str, tuple[str, str, tuple[str, ...]]] = {}
        """For a shipped graph: each class's module, qualified name and `declared_names`."""
        self.parsed_fields: Mapping[str, tuple[str, ...]] = {}
        """For a parsed graph: the fields that each class declares, those of plain data too."""
        self.child_functions: Mapping[str, Callable[[Any], Any]] = {}
        self.children: dict[type, Callable[[Any], Any]] = {}
        self.opaque = "warn"
        self.error: Callable[[str, str], Exception] = lambda why, how: ValueError(f"{why}; {how}")
        self.widening: Callable[[str, type], str | None] = lambda place, cls: None
        """The `fields=` that would let a field hold a class, if the graph can tell."""
        self._type_names = type_names
        self._names: dict[type, str] = {}
        self._unknown: set[type] = set()
        self._slots: dict[str, list[tuple[dict[type, Any], Any]]] = {name: [] for name in vertices}
        self._aliases: dict[str, tuple[dict[str, Any], str]] = {}

    def dispatch(self, cases: Mapping[str, Any], at_none: Any = skip) -> dict[type, Any]:
        """A table by class, which takes in each case when its class is bound."""
        table: dict[type, Any] = {type(None): at_none}
        for name, case in cases.items():
            self._slots[name].append((table, case))
        return table

    def alias(self, namespace: dict[str, Any], variables: Mapping[str, str]) -> None:
        """Has each of some classes stored in a variable when it is bound."""
        self._aliases = {name: (namespace, variable) for name, variable in variables.items()}

    def bind(self, cls: type, name: str) -> None:
        for ancestor in reversed(self.vertices[name].lineage if self.child_functions else ()):
            if ancestor in self.child_functions:
                self.children[cls] = self.child_functions[ancestor]
        for table, case in self._slots[name]:
            table[cls] = case
        if name in self._aliases:
            namespace, variable = self._aliases[name]
            namespace[variable] = cls
        # Last, since another thread takes it to mean that the tables are filled.
        self._names[cls] = name

    def name_of(self, cls: type, sample: object = None) -> str | None:
        """A class's name in the graph, if it has one. `sample` is an object of it, if known."""
        if cls not in self._names:
            name = None if cls in self._unknown else self._find(cls)
            if name is None:
                self._unknown.add(cls)
                return None
            self._check_parsed_fields(cls, name, sample)
            self._check_signature(cls, name)
            self.bind(cls, name)
        return self._names[cls]

    def admitted(self, node: object, type_number: int, place: str = "") -> str:
        """The name of an object's class, which a type must admit. `place` is its field."""
        name = self.name_of(type(node), node)
        if name is None or type_number not in self.vertices[name].types:
            raise self._stranger(type(node), type_number, place)
        return name

    def late(self, table: dict[type, Any], node: object, type_number: int, place: str = "") -> Any:
        """The case for an object whose class a table lacks so far."""
        self.admitted(node, type_number, place)
        return table[type(node)]

    def known_ancestor(self, cls: type) -> str | None:
        """The nearest base of a class that is a concrete class of the graph."""
        names = (self._names.get(base) or self._find(base) for base in cls.__mro__[1:])
        return next(filter(None, names), None)

    def pass_by(self, what: str, hint: str) -> None:
        """Reports something opaque that only shows at run time, as the option `opaque` asks."""
        if self.opaque == "error":
            raise self.error(what, hint)
        if self.opaque != "skip":
            warnings.warn(f"{what}; {hint}", OpaqueFieldWarning, stacklevel=2)

    def _find(self, cls: type) -> str | None:
        if self.origins is None:
            return cls.__name__ if cls.__name__ in self.vertices else None
        names = self._namesakes(cls)
        if len(names) < 2:
            return names[0] if names else self.origins.get(origin_of(cls))
        signature = declared_names(cls)
        names = [name for name in names if self.signatures[name][2] == signature] or names
        first, *others = [self.vertices[name] for name in names]
        if all(other[1:] == first[1:] for other in others):
            return names[-1]  # They differ in nothing that this traversal looks at.
        raise self.error(
            f"the class graph has several classes named `{origin_of(cls)}`, which a shipped "
            "traversal cannot tell apart",
            "give them different names, or compile the traversal where it runs",
        )

    def _namesakes(self, cls: type) -> list[str]:
        """The classes of a shipped graph that this one could be."""
        module = origin_of(cls).removesuffix(f".{cls.__qualname__}")
        # cloudpickle rebuilds a local or nested class under its bare name.
        is_rebuilt = getattr(sys.modules.get(cls.__module__), cls.__name__, None) is not cls
        return [
            name
            for name, (home, qualified, _) in self.signatures.items()
            if home == module
            and (
                qualified == cls.__qualname__
                or (is_rebuilt and qualified.endswith(f".{cls.__qualname__}"))
            )
        ]

    def _check_parsed_fields(self, cls: type, name: str, sample: object) -> None:
        """A misspelt field would be read as one that is not set, and hide all that is under it."""
        lineage, arcs = self.vertices[name].lineage, self.vertices[name].arcs
        computed = {arc.field for arc in arcs if arc.shape == "computed"}
        if "children" in computed and not any(each in self.child_functions for each in lineage):
            raise self.error(
                f"the class graph has no function to give the children of `{name}`",
                f"pass `children={{{cls.__name__}: function}}` to `ClassGraph.parse`",
            )
        for field in [field for each in lineage for field in self.parsed_fields.get(each, ())]:
            is_virtual = field in computed or field == OWN_ITEMS
            if not (is_virtual or can_have(cls, field) or hasattr(sample, field)):
                near = did_you_mean(field, [*declared_names(cls), *dir(cls)])
                raise self.error(
                    f"the class graph declares `{name}.{field}`, "
                    f"but the class `{origin_of(cls)}` has no such field",
                    near or "remove it from the class graph",
                )

    def _check_signature(self, cls: type, name: str) -> None:
        if name in self.signatures:
            for field in sorted({*declared_names(cls)} - {*self.signatures[name][2]}):
                self.pass_by(
                    f"the traversal may miss matches in `{name}.{field}`, a field that the class "
                    "lacked when the graph was made",
                    "make the graph and the traversal again",
                )

    def _stranger(self, cls: type, type_number: int, place: str) -> Exception:
        declared = " | ".join(self._type_names[type_number])
        found = f"the field `{place}` holds" if type_number else "the root is"
        found += f" an object of the class `{origin_of(cls).removeprefix('builtins.')}`"
        widened = self.widening(place, cls) if type_number else None
        widen = f"pass `{widened}` to `ClassGraph.of`" if widened else "widen the field's type"
        if self.name_of(cls):
            hint = f"mend the object, or {widen}"
            return self.error(f"{found}, but is declared to hold `{declared}`", hint)
        if not type_number and issubclass(cls, Collection):
            hint = "pass one object of the graph: a parsed tree, not its text or a list of trees"
        elif self.origins is None:
            hint = f"declare `{cls.__name__}` in the class graph"
        elif self.known_ancestor(cls) or cls.__name__ in self.vertices:
            hint = "pass the class to `ClassGraph.of`, or make the graph after it is defined"
        elif type_number:
            hint = f"mend the object, or {widen}"
        elif cls.__module__ == "builtins":
            hint = "pass an object of the graph"
        else:
            hint = "pass the class to `ClassGraph.of`"
        return self.error(f"{found}, which the class graph lacks", hint)
