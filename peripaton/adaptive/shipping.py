"""Class graphs that leave their process: in a pickle, or at the end of a standalone module."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Mapping
from typing import Any

from peripaton.adaptive.compiler import Description
from peripaton.adaptive.description import Provenance, class_names
from peripaton.adaptive.errors import graph_error
from peripaton.adaptive.node_graph import node_graph
from peripaton.adaptive.syntax_guard import syntax_of_python


def with_current_syntax(
    description: Description, origins: Mapping[str, str], provenance: Provenance
) -> tuple[Description, Mapping[str, str]]:
    """A received graph and its origins, with the `ast` of this Python in place of the sender's."""
    stored = {name: origin[4:] for origin, name in origins.items() if _is_node(origin)}
    entries = {entry[0]: entry for entry in description}
    waiting = list(stored)
    while waiting:
        for parent in entries[waiting.pop()][2]:
            if parent not in stored:
                stored[parent] = parent.rpartition(".")[2]
                waiting.append(parent)
    # A class that is only a base stands for no more nodes than the graph had under it.
    held = {name for *_, fields in description for _, each in fields for name in class_names(each)}
    kinds = {node for name, node in stored.items() if entries[name][1] or name in held}
    current, _ = node_graph(name for name in syntax_of_python() if name in kinds)
    names = {node: name for name, node in stored.items()}
    overridden = set(provenance.overridden)
    added = dict(origins)
    for node, is_concrete, parents, fields in current:
        # One of the user's classes may have the name of a node that is new.
        name = names.get(node) or (f"ast.{node}" if node in entries else node)
        old = dict(entries[name][3]) if name in entries else {}
        if (name, "children") in overridden:
            continue
        merged = {field: _renamed(each, names) for field, each in fields}
        merged |= {field: each for field, each in old.items() if (name, field) in overridden}
        parents = tuple(names.get(parent, parent) for parent in parents)
        entries[name] = (name, is_concrete, parents, tuple(merged.items()))
        if is_concrete:
            added[f"ast.{node}"] = name
    return tuple(entries.values()), added


def epilogue(settings: Mapping[str, Any], provenance: Provenance) -> str:
    """The lines that tell a standalone module's tables of their graph."""
    lines = []
    for attribute, value in settings.items():
        if isinstance(value, Mapping):
            pairs = [f"    {key!r}: {item!r}," for key, item in value.items()]
            lines += [f"_tables.{attribute} = {{", *pairs, "}"]
        else:
            lines.append(f"_tables.{attribute} = {value!r}")
    if provenance.children:
        lines += ["", "import pickle", "", "_functions = ["]
        functions = {id(function): function for _, function in provenance.children}
        lines += [f"    pickle.loads({_pickled(each)!r})," for each in functions.values()]
        numbers = {key: number for number, key in enumerate(functions)}
        lines += ["]", "_tables.child_functions = {"]
        lines += [f"    {name!r}: _functions[{numbers[id(f)]}]," for name, f in provenance.children]
        lines.append("}")
    if any(map(_is_node, settings.get("origins", ()))):
        pairs = [f"    {name!r}: {fields!r}," for name, fields in syntax_of_python().items()]
        lines += ["guard_syntax(globals(), {", *pairs, "})"]
    return "\n\n" + "".join(f"{line}\n" for line in lines)


def _is_node(origin: str) -> bool:
    return origin.startswith("ast.") and origin.count(".") == 1


def _renamed(declared: Any, names: Mapping[str, str]) -> Any:
    if isinstance(declared, str):
        return names.get(declared, declared)
    if declared[0] == "data":
        return declared
    return declared[0], *[_renamed(part, names) for part in declared[1:]]


def _pickled(function: Callable[[Any], Any]) -> bytes:
    try:
        return pickle.dumps(function, 0)
    except (pickle.PicklingError, AttributeError, TypeError):
        name = getattr(function, "__qualname__", repr(function))
        raise graph_error(
            f"a standalone module cannot import the `children` function `{name}`",
            "define it at the top level of a module, or use `operator.attrgetter`",
        ) from None
