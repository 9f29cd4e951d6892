"""However a class is declared, a traversal finds all that its objects hold, or else warns."""

import re
import sys
import warnings
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

import pytest

from peripaton.adaptive import ClassGraph, OpaqueFieldWarning, compile_traversal

PRELUDE = """
import abc, collections, datetime, decimal, enum, functools, numbers, pathlib, queue, types, uuid
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import InitVar, dataclass
from typing import *

import attr, attrs, msgspec, pydantic, typing_extensions

T, U, Ts = TypeVar("T"), TypeVar("U"), TypeVarTuple("Ts")
gems, others, options = [], [], {}

@dataclass(eq=False)
class Gem:
    size: int = 0
    def __post_init__(self):
        gems.append(self)
"""
POSTPONED = "from __future__ import annotations\n"


def cases():
    text = Path(__file__).with_name("declarations.txt").read_text("utf-8")
    for case in text.split("\n=== ")[1:]:
        heading, _, body = case.partition("\n")
        version = re.search(r"3\.(\d+)$", heading)
        if version is None or sys.version_info >= (3, int(version[1])):
            yield pytest.param(heading, body, "", id=heading)
            if not heading.endswith("eager"):
                yield pytest.param(heading, body, POSTPONED, id=f"{heading}, postponed")


def imported(text, path, monkeypatch):
    """A real module, since reflection reads the source of methods."""
    path.write_text(text, "utf-8")
    # The name is the same each time, so the compiler's cache serves both kinds of annotation.
    module = module_from_spec(spec := spec_from_file_location("declared", path))
    monkeypatch.setitem(sys.modules, "declared", module)
    spec.loader.exec_module(module)
    return module


@pytest.mark.parametrize("heading, body, future", list(cases()))
def test_a_declaration(heading, body, future, tmp_path, monkeypatch):
    # A protocol's members differ each time, or the classes of an earlier run would satisfy it.
    body = body.replace("rare_label", f"rare_label_{len(future)}")
    module = imported(future + PRELUDE + body, tmp_path / "declared.py", monkeypatch)
    root, gems = module.root, list(module.gems)
    graph = ClassGraph.of(type(root), module.Gem, *module.others, **module.options)
    if heading.startswith("finds"):
        with warnings.catch_warnings(action="error"):
            found = compile_traversal("Gem", graph).select(root)
        assert graph.verify(root) == []
    else:
        with pytest.warns(OpaqueFieldWarning):
            assert len(compile_traversal("Gem", graph).select(root)) < len(gems)
        assert graph.verify(root) != []
        found = compile_traversal("Gem", graph, opaque="follow").select(root)
    assert sorted(found, key=id) == sorted(gems, key=id)
    assert module.gems == gems, "the traversal made objects"
