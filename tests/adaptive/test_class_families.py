"""Traversals of random class families, against a brute-force walk of the real attributes."""

import functools
import re
import types
import warnings
from collections import deque

import pydantic
from hypothesis import given, settings
from hypothesis import strategies as st

from peripaton.adaptive import ClassGraph, OpaqueFieldWarning, compile_traversal
from tests.adaptive.class_families import Box, Family, Gem, Holder


def places_in(value):
    """Each attribute or item that a value really has, with the name that `verify` gives it."""
    if isinstance(value, dict | types.MappingProxyType):
        return [("[]", part) for pair in value.items() for part in pair]
    if isinstance(value, functools.partial):
        return [("args", value.args)]
    names = [name for cls in type(value).__mro__ for name in vars(cls).get("__slots__", ())]
    names += [*getattr(value, "__dict__", ()), *getattr(value, "_fields", ())]
    found = [(name, getattr(value, name, None)) for name in set(names) if name[0] != "_"]
    if isinstance(value, list | tuple | deque) and not hasattr(value, "_fields"):
        found += [("[]", item) for item in value]
    return found


def outermost(value, classes):
    if isinstance(value, classes):
        return [value]
    return [each for _, part in places_in(value) for each in outermost(part, classes)]


def everything(node, classes):
    children = [each for _, part in places_in(node) for each in outermost(part, classes)]
    return [node, *[each for child in children for each in everything(child, classes)]]


def ids(objects):
    return sorted(map(id, objects))


def family_and_root(choose, is_understood, *others):
    family = Family(choose, is_understood)
    root = family.make(family.classes[-1], depth=3)
    graph = ClassGraph.of(*family.classes, Gem, *others)
    classes = (*family.classes, Gem, *([Box] if "Box" in graph.classes else []))
    return graph, root, classes


@settings(max_examples=20)
@given(st.randoms(use_true_random=False), st.booleans(), st.sampled_from(["static", "dynamic"]))
def test_a_traversal_finds_everything_or_has_warned(choose, is_understood, mode):
    graph, root, classes = family_and_root(choose, is_understood)
    target = choose.choice(classes)
    expected = ids(each for each in everything(root, classes) if isinstance(each, target))
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = ids(compile_traversal(target.__name__, graph, mode=mode).select(root))
    warned = [each for each in caught if each.category is OpaqueFieldWarning]
    if not warned:
        assert found == expected
        return
    assert len(warned) == 1
    assert set(found) <= set(expected)
    # Pydantic would put an iterator in an `Iterable`.
    assert not is_understood or any(issubclass(cls, pydantic.BaseModel) for cls in classes)
    following = compile_traversal(target.__name__, graph, mode=mode, opaque="follow")
    assert ids(following.select(root)) == expected


@settings(max_examples=15)
@given(st.randoms(use_true_random=False))
def test_verify_names_exactly_what_is_missed(choose):
    # Each object is a root below, so a `Box` is passed as one that may hold anything.
    graph, root, classes = family_and_root(choose, False, Box)
    if hasattr(host := choose.choice(everything(root, classes)), "__dict__"):
        vars(host)["stowaway"] = choose.choice([Gem(), Holder([Gem()]), "text"])
    traversal, missed = compile_traversal("*", graph, opaque="skip"), set()
    for node in everything(root, classes):
        reached = set(ids(traversal.select(node)))
        for name, part in places_in(node):
            if not reached.issuperset(ids(outermost(part, classes))):
                missed.add(f"{type(node).__name__}.{name}")
    named = [re.match("`(.*?)`", text)[1] for text in graph.verify(root)]
    assert sorted(named) == sorted(missed)
