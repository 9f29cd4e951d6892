"""The rules of docs/internals/architecture.md that a tool can hold."""

import ast
import inspect
from collections import Counter

import pytest

from peripaton.compiler.linking import RUNTIME
from tests.support import ROOT

LAYERS = ["visicalc", "translators", "peripaton", "peripaton.repl", "peripaton.cli"]
"""Each may import only those before it."""


def layer_of(module):
    found = [rank for rank, name in enumerate(LAYERS) if f"{module}.".startswith(f"{name}.")]
    return max(found, default=-1)


def imports_of(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import hides its layer"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("package", LAYERS[:3])
def test_imports_run_one_way(package):
    upward = []
    for path in (ROOT / package).rglob("*.py"):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        if module != "peripaton.__main__":
            imported = imports_of(ast.parse(path.read_bytes()))
            upward += [(module, name) for name in imported if layer_of(name) > layer_of(module)]
    assert upward == []


def test_the_library_is_peripaton_only():
    assert {path.suffix for path in (ROOT / "stdlib").rglob("*") if path.is_file()} == {".per"}


def test_the_embedded_runtime_defines_no_name_twice():
    defined = Counter()
    for module in RUNTIME:
        for statement in ast.parse(inspect.getsource(module)).body:
            match statement:
                case (
                    ast.FunctionDef(name)
                    | ast.ClassDef(name)
                    | ast.Assign([ast.Name(name)])
                    | ast.AnnAssign(ast.Name(name))
                ):
                    defined[name] += 1
    assert defined
    assert [name for name, count in defined.items() if count > 1] == []
