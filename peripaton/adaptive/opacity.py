"""The option `opaque`: telling the user of the fields into which a traversal does not look."""

from __future__ import annotations

import warnings
from typing import Literal

from peripaton.adaptive.attributes import OWN_ITEMS
from peripaton.adaptive.binding import OpaqueFieldWarning
from peripaton.adaptive.compiler import Request, followed_fields
from peripaton.adaptive.description import all_fields, fields_argument, is_opaque, lineages
from peripaton.adaptive.errors import graph_error
from peripaton.adaptive.graph import ClassGraph
from visicalc.diagnostics.wording import listed, quoted

Opaque = Literal["warn", "skip", "error", "follow"]
POLICIES = ("warn", "skip", "error", "follow")

_FEW, _MOST = 10, 40
"""Above a few fields, subclasses' repeats are left out of a message. It never names more."""


def report(request: Request, graph: ClassGraph, opaque: str) -> None:
    """Warns of the opaque fields that a traversal passes by, or refuses them.

    Call it from the function that users call, so that the warning points to their line.
    """
    if opaque not in ("warn", "error") or not graph.opaque_fields:
        return
    places = [
        (name, field)
        for name, fields in all_fields(graph._description).items()
        for field, declared in fields.items()
        if is_opaque(declared)
    ]
    if _may_avoid_fields(request):
        # A field is passed by if the traversal would follow it, were it to hold any class.
        opened = request._replace(classes=graph._described("follow"), mode="dynamic")
        followed = followed_fields(opened)
        places = [place for place in places if place in followed]
    if not places:
        return
    message, hint = _message(graph, places), _hint(graph, places)
    if opaque == "error":
        raise graph_error(message, hint)
    warnings.warn(f"{message}; {hint}", OpaqueFieldWarning, stacklevel=3)


def _may_avoid_fields(request: Request) -> bool:
    """Any class may be the root, so only `bypassing` and `!` can keep a traversal from a field."""
    return any(word in str(request.specification) for word in ("bypassing", "!"))


def _message(graph: ClassGraph, places: list[tuple[str, str]]) -> str:
    shown = places
    if len(places) > _FEW:
        ancestry, known = lineages(graph._description), set(places)
        shown = [
            (name, field)
            for name, field in places
            if not any((above, field) in known for above in ancestry[name][1:])
        ]
    names = listed([quoted(f"{name}.{field}") for name, field in shown], most=_MOST)
    noun = "field" if len(shown) == 1 else "fields"
    heirs = "" if len(shown) == len(places) else ", which subclasses inherit"
    return f"the traversal may miss matches, since it passes by the opaque {noun} {names}{heirs}"


def _hint(graph: ClassGraph, places: list[tuple[str, str]]) -> str:
    ways = []
    if graph._origins is None:
        ways.append("declare what they hold in the class graph")
    else:
        named = [place for place in places if place[1] not in ("__dict__", OWN_ITEMS)]
        name, field = named[0] if named else (places[0][0], "name")
        ways.append(
            f"give `ClassGraph.of` their types, as in `{fields_argument(name, field, 'T')}`"
        )
        if len(named) < len(places):
            ways.append("give it a function for `children=`")
    passed = {f"{name}.{field}" for name, field in places}
    undefined = dict.fromkeys(name for at, name in graph._provenance.undefined if at in passed)
    if undefined:
        ways.append(f"define {listed(list(map(quoted, undefined)), most=_FEW)} in `namespace=`")
    ways.append('compile with `opaque="follow"` to search them, or `opaque="skip"` to accept this')
    return "; or ".join(ways)
