"""Questions about a class graph's plain data, whose layout stdlib/adaptive/requests.per gives."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple

from peripaton.adaptive.compiler import Description
from peripaton.adaptive.contents import FOLLOWED

ANY = ("any",)
NOTHING = ("union",)


class Provenance(NamedTuple):
    """What reflection knew beyond the description. It travels with a pickled graph."""

    signatures: tuple[tuple[str, tuple[str, str, tuple[str, ...]]], ...] = ()
    """The items of `ClassBinding.signatures`."""
    children: tuple[tuple[str, Callable[[Any], Any]], ...] = ()
    """Each class's `children` function."""
    overridden: tuple[tuple[str, str], ...] = ()
    """Each class and field that `fields=` or `children=` declared."""
    undefined: tuple[tuple[str, str], ...] = ()
    """Each `Class.field` that is opaque because its annotation uses this undefined name."""
    parametric: tuple[tuple[str, str], ...] = ()
    """Each class and field whose type is what the graph's annotations give a type parameter."""
    stored: tuple[str, ...] = ()
    """The classes whose public fields are quicker to read from `__dict__`."""


def has_tag(declared: Any, tag: str) -> bool:
    return type(declared) is tuple and declared[0] == tag


def union(types: list[Any]) -> Any:
    """The union of some types. `Any` among them is kept, since the others are still followed."""
    flat: dict[Any, None] = {}
    is_optional = False
    for each in types:
        is_optional |= each == NOTHING or has_tag(each, "maybe")
        inner = each[1] if has_tag(each, "maybe") else each
        flat.update(dict.fromkeys(inner[1:] if has_tag(inner, "union") else [inner]))
    joined = next(iter(flat)) if len(flat) == 1 else ("union", *flat)
    return ("maybe", joined) if is_optional and flat else joined


def leaves(declared: Any) -> Iterator[Any]:
    """The classes, the data and the `ANY`s in a type."""
    if type(declared) is not tuple or declared[0] in ("data", "any"):
        yield declared
    else:
        for part in declared[1:]:
            yield from leaves(part)


def class_names(declared: Any) -> list[str]:
    return list(dict.fromkeys(leaf for leaf in leaves(declared) if isinstance(leaf, str)))


def is_opaque(declared: Any) -> bool:
    return ANY in leaves(declared)


def lineages(description: Description) -> dict[str, list[str]]:
    """For each class, its name and its ancestors' names, the most specific first."""
    parents = {name: listed for name, _, listed, _ in description}
    found: dict[str, list[str]] = {}

    def lineage(name: str) -> list[str]:
        if name not in found:
            above = [each for parent in parents[name] for each in lineage(parent)]
            found[name] = [name, *reversed(dict.fromkeys(reversed(above)))]
        return found[name]

    return {name: lineage(name) for name in parents}


def all_fields(description: Description) -> dict[str, dict[str, Any]]:
    """For each concrete class, the types of its fields, inherited ones too."""
    own, ancestry = {name: fields for name, _, _, fields in description}, lineages(description)
    return {
        name: {field: each for above in reversed(ancestry[name]) for field, each in own[above]}
        for name, is_concrete, _, _ in description
        if is_concrete
    }


def followed(description: Description, parametric: Collection[tuple[str, str]]) -> Description:
    """The graph for `opaque="follow"`: each `Any` may hold any class, inside anything at all.

    A generic class that is found there may have any arguments, so its `parametric` fields open too.
    """
    if not any(is_opaque(each) for *_, fields in description for _, each in fields):
        return description
    tops = [name for name, _, parents, _ in description if not parents]
    anything = ("union", *tops, ("data", FOLLOWED))

    def opened(declared: Any) -> Any:
        if declared == ANY:
            return anything
        return (declared[0], *map(opened, declared[1:])) if is_opaque(declared) else declared

    def field_of(name: str, field: str, declared: Any) -> tuple[str, Any]:
        if (name, field) not in parametric:
            return field, opened(declared)
        return field, ("computed", anything) if has_tag(declared, "computed") else anything

    return tuple(
        (name, is_concrete, parents, tuple(field_of(name, *each) for each in fields))
        for name, is_concrete, parents, fields in description
    )


def annotation_text(declared: Any) -> str:
    """A type as a Python annotation."""
    match declared:
        case str():
            return declared
        case ("data", name):
            return str(name)
        case ("list", item):
            return f"list[{annotation_text(item)}]"
        case ("map", item):
            return f"dict[str, {annotation_text(item)}]"
        case ("maybe", item):
            return f"{annotation_text(item)} | None"
        case ("computed", item):
            return annotation_text(item)
        case ("union", *choices):
            return " | ".join(map(annotation_text, choices)) or "None"
        case _:
            return "Any"


def fields_argument(name: str, field: str, declared: Any) -> str:
    """The `fields=` argument that gives a field a type."""
    quoted = f'"{field}"' if field.isidentifier() else repr(field)
    return f"fields={{{name}: {{{quoted}: {annotation_text(declared)}}}}}"


def widening(description: Description, place: str, cls: type) -> str | None:
    """The `fields=` argument that would let the field `Class.field` hold a class as well."""

    def widened(declared: Any) -> Any:
        if type(declared) is tuple and declared[0] in ("list", "map", "maybe"):
            return declared[0], widened(declared[1])
        is_nesting = cls.__module__ == "builtins" and not issubclass(cls, str | bytes)
        if is_nesting and issubclass(cls, Collection):
            return union([declared, ("list", union(list(class_names(declared))))])
        return union([declared, cls.__name__])

    name, _, field = place.rpartition(".")
    declared = all_fields(description).get(name, {}).get(field)
    return None if declared is None else fields_argument(name, field, widened(declared))
