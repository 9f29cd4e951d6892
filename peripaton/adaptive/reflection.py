"""From Python's classes to a class graph: the survey, then names for all that it found."""

from __future__ import annotations

import ast
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from peripaton.adaptive.attributes import declared_names
from peripaton.adaptive.binding import origin_of
from peripaton.adaptive.compiler import Description
from peripaton.adaptive.description import Provenance, has_tag, leaves
from peripaton.adaptive.errors import graph_error
from peripaton.adaptive.families import is_builtin_node, is_protocol
from peripaton.adaptive.libraries import COMMON_NODES, is_node_group, keeps_in_dictionary
from peripaton.adaptive.resolution import OTHER_DATA, TypeResolver, is_parametric
from peripaton.adaptive.survey import ClassSurvey
from visicalc.diagnostics.wording import quoted


class Reflected(NamedTuple):
    description: Description
    common: tuple[str, ...]
    """The names of the classes that have most objects."""
    classes: dict[type, str]
    """The name of each concrete class."""
    provenance: Provenance


def reflect(
    roots: Sequence[Any],
    namespace: Mapping[str, Any],
    overrides: Mapping[Any, Mapping[str, Any]],
    children: Mapping[Any, Callable[[Any], Any]],
    only: Callable[[type], bool] | None = None,
) -> Reflected:
    """The graph of `ClassGraph.of`. `only` limits which subclasses are taken."""
    if not roots:
        raise graph_error("`ClassGraph.of` needs a class", "as in `ClassGraph.of(ast.AST)`")
    _check_overrides(overrides)
    survey = ClassSurvey(namespace, overrides, children, only)
    # All of them first, since one's annotations may name another.
    for root in [*roots, *overrides, *children]:
        survey.admit_passed(root)
    for root in roots:
        survey.read_passed(root)
    if not survey.found.classes:
        hint = "pass the classes of the objects that you look for, and of those round them"
        raise graph_error(f"{quoted(str(roots[0]))} names no class that has fields", hint)
    survey.read_fields()

    names, groups = _names(list(survey.found.classes))
    concrete = {cls: names[cls] for cls in survey.found.fields if not _is_abstract(cls)}
    fields = _resolved_fields(survey, names)

    def describe(cls: type) -> tuple[Any, ...]:
        parents = [names[base] for base in _parents(cls, names)]
        if origin_of(cls) in groups:
            parents.append(groups[origin_of(cls)])
        return names[cls], cls in concrete, tuple(parents), tuple(fields.get(cls, {}).items())

    description = (*map(describe, names), *[(name, False, (), ()) for name in groups.values()])
    common = [names[cls] for name in COMMON_NODES if (cls := getattr(ast, name)) in names]
    return Reflected(description, tuple(common), concrete, _provenance(survey, concrete))


def _check_overrides(overrides: Any) -> None:
    if not isinstance(overrides, Mapping) or not all(
        isinstance(cls, type)
        and isinstance(fields, Mapping)
        and all(isinstance(name, str) for name in fields)
        for cls, fields in overrides.items()
    ):
        example = '`fields={Order: {"lines": list[Line]}}`'
        raise TypeError(f"`fields` maps classes to their fields' annotations, as in {example}")


def _is_abstract(cls: type) -> bool:
    return inspect.isabstract(cls) or is_protocol(cls) or is_node_group(cls)


def _parents(cls: type, known: Mapping[type, str]) -> list[type]:
    """The nearest ancestors that are in the graph."""
    found = [[base] if base in known else _parents(base, known) for base in cls.__bases__]
    return list(dict.fromkeys(parent for parents in found for parent in parents))


def _resolved_fields(survey: ClassSurvey, names: Mapping[type, str]) -> dict[type, dict[str, Any]]:
    resolver, found = TypeResolver(survey.found), {}
    for cls, fields in survey.found.fields.items():
        types = {name: _named(resolver.resolve(each), names) for name, each in fields.items()}
        found[cls] = {name: each for name, each in types.items() if not _is_idle(name, each)}
    # A class graph passes on all of a parent's fields, so one that a class lacks is made data.
    for cls, fields in found.items():
        for name in (name for base in cls.__mro__[1:] for name in found.get(base, ())):
            fields.setdefault(name, OTHER_DATA)
    return found


def _is_idle(name: str, declared: Any) -> bool:
    """Whether this is a cached property, or the like, that holds nothing worth a field."""
    return has_tag(declared, "computed") and name != "children" and not list(leaves(declared))


def _provenance(survey: ClassSurvey, concrete: Mapping[type, str]) -> Provenance:
    def signature(cls: type) -> tuple[str, str, tuple[str, ...]]:
        module = origin_of(cls).removesuffix(f".{cls.__qualname__}")
        return module, cls.__qualname__, declared_names(cls)

    classes = concrete.items()
    return Provenance(
        tuple((name, signature(cls)) for cls, name in classes if not is_builtin_node(cls)),
        tuple((name, found) for cls, name in classes if (found := survey.child_function(cls))),
        tuple((name, field) for cls, name in classes for field in survey.overridden(cls)),
        tuple(
            (f"{concrete[cls]}.{field}", name)
            for cls, field, name in survey.undefined
            if cls in concrete
        ),
        tuple(
            (name, field)
            for cls, name in classes
            for field, declared in survey.found.fields[cls].items()
            if is_parametric(declared)
        ),
        tuple(name for cls, name in classes if keeps_in_dictionary(cls, survey.found.fields[cls])),
    )


def _names(classes: list[type]) -> tuple[dict[type, str], dict[str, str]]:
    """Each class's name, and a name for each group of classes that have one origin.

    A class goes by its own name if no other has it, and else by its module's too. One that was
    defined several times, as in a notebook, becomes an abstract class over its versions.
    """
    by_name: dict[str, dict[str, list[type]]] = {}
    for cls in classes:
        by_name.setdefault(cls.__name__, {}).setdefault(origin_of(cls), []).append(cls)
    names, groups = {}, {}
    for short, origins in by_name.items():
        for origin, versions in origins.items():
            # A library that has its own subclass of `ast.Call` must not take the name away.
            name = short if len(origins) == 1 or origin == f"ast.{short}" else origin
            if len(versions) == 1:
                names[versions[0]] = name
            else:
                groups[origin] = name
                names.update((cls, f"{name}#{n}") for n, cls in enumerate(versions, 1))
    return {cls: names[cls] for cls in classes}, groups


def _named(declared: Any, names: Mapping[type, str]) -> Any:
    """A type as plain data."""
    if isinstance(declared, type):
        return names[declared]
    if declared[0] == "data":
        return declared
    return declared[0], *[_named(part, names) for part in declared[1:]]
